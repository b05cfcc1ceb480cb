<script setup lang="ts">
import { useDraft, useQuery } from 'jsonapi-live/vue';
import { onWatcherCleanup, watch } from 'vue';
import { editElsewhere, saveArticle } from '../../shared/actions';
import { allPeople, RARELY } from '../../shared/queries';
import { paths } from '../../shared/route';
import { type Article, store } from '../../shared/store';
import { guardChanges, hasChanges } from '../../shared/unsaved';
import FailureState from './FailureState.vue';
import FormField from './FormField.vue';
import PageHeading from './PageHeading.vue';

// Edits a draft's copy of the article, or a new one. The rest of the app sees it once it is saved.
const { article } = defineProps<{ article?: Article }>();
const { draft, copy } = article ? useDraft(article) : useDraft(store, 'articles');
const { data: people, error, refetch } = useQuery(allPeople, RARELY);
watch(copy, (current) => onWatcherCleanup(guardChanges(current)), { immediate: true });
</script>

<template>
  <form class="editor" novalidate @submit.prevent="saveArticle(draft, copy)">
    <div class="bar">
      <PageHeading :text="article ? 'Edit article' : 'New article'" />
      <mark v-if="hasChanges(copy)">Unsaved changes</mark>
    </div>
    <FormField v-slot="{ control, field }" :copy name="title">
      <input v-model="field.text" v-bind="control" />
    </FormField>
    <div class="pair">
      <FormField v-slot="{ control, field }" :copy name="author">
        <select v-model="field.text" v-bind="control">
          <option value="">Choose…</option>
          <option v-for="person in people" :key="person.$.lid" :value="person.id">
            {{ person.fullName }}
          </option>
        </select>
      </FormField>
      <FormField v-slot="{ control, field }" :copy name="publishedOn">
        <input v-model="field.text" type="date" v-bind="control" />
      </FormField>
    </div>
    <FailureState v-if="!people && error" what="the authors" :error @retry="refetch" />
    <FormField v-slot="{ control, field }" :copy name="body">
      <textarea v-model="field.text" rows="8" v-bind="control" />
    </FormField>
    <div class="buttons">
      <button type="submit" class="primary" :aria-disabled="draft.isSaving">
        {{ draft.isSaving ? 'Saving…' : 'Save' }}
      </button>
      <button type="button" :aria-disabled="!hasChanges(copy)" @click="draft.discard()">
        Discard changes
      </button>
      <a :href="article ? paths.read(article.id) : paths.list">Close</a>
    </div>
    <p v-if="article" class="demo">
      To see a conflict, change the title or the text, then
      <button type="button" @click="editElsewhere(copy)">Simulate another editor</button>
    </p>
  </form>
</template>
