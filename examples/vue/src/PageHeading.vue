<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue';

defineProps<{ text: string }>();

// It takes the focus, so that the keyboard follows a link into the page.
const heading = useTemplateRef('heading');
onMounted(() => heading.value?.focus());
</script>

<template>
  <h1 ref="heading" tabindex="-1">{{ text }}</h1>
</template>
