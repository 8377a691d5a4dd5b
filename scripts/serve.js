// `node scripts/serve.js FOLDER` serves a folder on localhost, as a static web host would. `npm run site` uses it.
import { context } from 'esbuild';

const [servedir] = process.argv.slice(2);
const server = await context({});
const { port } = await server.serve({
  servedir,
  host: '127.0.0.1',
  ...(process.env.PORT && { port: Number(process.env.PORT) }),
});
console.log(`The site is at http://127.0.0.1:${port}/ . Control-C stops it.`);
