<script setup lang="ts">
defineProps<{ what: string }>();
</script>

<template>
  <div class="skeleton" role="progressbar" :aria-label="`Loading ${what}`" />
</template>
