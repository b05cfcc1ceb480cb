<script setup lang="ts">
import { explain } from '../../shared/format';

defineProps<{ what: string; error: unknown }>();
defineEmits<{ retry: [] }>();
</script>

<template>
  <div class="failure" role="alert">
    <p><strong>Could not load {{ what }}.</strong> {{ explain(error) }}</p>
    <button type="button" @click="$emit('retry')">Try again</button>
  </div>
</template>
