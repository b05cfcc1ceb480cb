<script setup lang="ts">
defineProps<{ title: string }>();
</script>

<template>
  <p class="empty"><strong>{{ title }}</strong> <slot /></p>
</template>
