<script setup lang="ts">
import type { Loadable } from '../../shared/lazy';
import type { Person } from '../../shared/store';
import LazyRelationship from './LazyRelationship.vue';

// Bylines that appear together load their people in one request.
defineProps<{ author: Loadable<Person> }>();
</script>

<template>
  <div class="byline">
    <LazyRelationship :relationship="author" what="the author">
      <span class="avatar" aria-hidden="true">{{ author.value?.initials }}</span>
      {{ author.value?.fullName }}
    </LazyRelationship>
  </div>
</template>
