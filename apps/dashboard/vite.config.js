import { defineConfig } from 'vite';
import { reportTemplate } from './report-template.js';

// vbus serves one flat folder, under a policy that allows nothing inline.
export default defineConfig({
  plugins: [reportTemplate],
  build: { assetsDir: '', assetsInlineLimit: 0, modulePreload: false, license: { fileName: 'licenses.txt' } },
});
