<script setup lang="ts">
import { useField } from 'jsonapi-live/vue';
import { computed, reactive, useId } from 'vue';
import { type FormField, formatValue, LABELS } from '../../shared/format';
import type { Article } from '../../shared/store';

// A label for the control in its slot, the field's errors, local or the server's, and its conflict.
const { copy, name } = defineProps<{ copy: Article; name: FormField }>();
const id = useId();
const field = reactive(
  useField(
    () => copy,
    () => name,
  ),
);
const conflict = computed(() => copy.$.conflicts[name]);
const control = computed(() => ({
  id,
  name,
  'aria-invalid': field.errors.length > 0,
  'aria-describedby': `${id}-errors`,
  onBlur: field.validate,
}));
</script>

<template>
  <div class="field" :data-dirty="field.isDirty && !copy.$.isNew">
    <label :for="id">{{ LABELS[name] }}</label>
    <slot :control :field />
    <div :id="`${id}-errors`" class="errors" aria-live="polite">
      <p v-for="{ message } in field.errors" :key="message">{{ LABELS[name] }} {{ message }}.</p>
    </div>
    <div v-if="conflict" class="conflict" role="alert">
      <strong>Someone else changed this while you were editing. Their version:</strong>
      <blockquote>{{ formatValue(conflict.theirs) }}</blockquote>
      <div class="buttons">
        <button type="button" @click="copy.$.resolve(name, 'mine')">Keep mine</button>
        <button type="button" @click="copy.$.resolve(name, 'theirs')">Use theirs</button>
      </div>
    </div>
  </div>
</template>
