import { createBlog } from './blog';
import { listen } from './listen';

const { origin } = await listen(createBlog(), Number(process.env.PORT ?? 3000));
console.log(`Serving ${origin}/articles`);
