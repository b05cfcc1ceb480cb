import vue from '@vitejs/plugin-vue';
import { appConfig } from '../shared/vite.ts';

export default appConfig('vue', vue());
