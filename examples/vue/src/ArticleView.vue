<script setup lang="ts">
import { deleteArticle } from '../../shared/actions';
import { formatDate } from '../../shared/format';
import { paths } from '../../shared/route';
import type { Article } from '../../shared/store';
import AuthorByline from './AuthorByline.vue';
import LazyRelationship from './LazyRelationship.vue';
import PageHeading from './PageHeading.vue';
import TagPicker from './TagPicker.vue';

defineProps<{ article: Article }>();
</script>

<template>
  <article>
    <div class="bar">
      <time :datetime="article.publishedOn">{{ formatDate(article.publishedOn) }}</time>
      <mark v-if="article.$.isQueued">Waiting to be sent</mark>
      <mark v-if="article.$.errors.length">Not saved</mark>
      <div class="buttons">
        <a class="button" :href="paths.edit(article.id)">Edit</a>
        <button type="button" class="danger" @click="deleteArticle(article)">Delete</button>
      </div>
    </div>
    <PageHeading :text="article.title" />
    <AuthorByline :author="article.$.relationship('author')" />
    <p class="prose">{{ article.body }}</p>
    <TagPicker :article />
    <section aria-label="Comments">
      <h2>Comments</h2>
      <LazyRelationship :relationship="article.$.relationship('comments')" what="the comments">
        <p v-if="!article.comments.length" class="quiet">No comments yet.</p>
        <div v-for="comment in article.comments" :key="comment.$.lid" class="comment">
          <AuthorByline :author="comment.$.relationship('author')" />
          <p>{{ comment.body }}</p>
        </div>
      </LazyRelationship>
    </section>
  </article>
</template>
