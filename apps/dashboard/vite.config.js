import { defineConfig } from 'vite';

// vbus serves one flat folder, under a policy that allows nothing inline.
export default defineConfig({
  build: { assetsDir: '', assetsInlineLimit: 0, modulePreload: false, license: { fileName: 'licenses.txt' } },
});
