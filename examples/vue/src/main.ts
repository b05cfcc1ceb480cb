import { storePlugin } from 'jsonapi-live/vue';
import { createApp } from 'vue';
import { store } from '../../shared/store';
import '../../shared/styles/index.css';
import App from './App.vue';

createApp(App).use(storePlugin(store)).mount('#app');
