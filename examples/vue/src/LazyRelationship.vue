<script setup lang="ts">
import { computed, watch } from 'vue';
import { type Loadable, load, phaseOf } from '../../shared/lazy';
import FailureState from './FailureState.vue';
import LoadingState from './LoadingState.vue';

// Loads a relationship when it comes on screen, and shows its slot once it is there.
const { relationship } = defineProps<{ relationship: Loadable; what: string }>();
const phase = computed(() => phaseOf(relationship));
watch(phase, (now) => now === 'missing' && load(relationship), { immediate: true });
</script>

<template>
  <slot v-if="phase === 'ready'" />
  <FailureState
    v-else-if="phase === 'failed'"
    :what
    :error="relationship.error"
    @retry="load(relationship)"
  />
  <LoadingState v-else :what />
</template>
