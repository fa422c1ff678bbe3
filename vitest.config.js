import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const packages = fileURLToPath(new URL('packages', import.meta.url));

export default defineConfig({
  // Tests read the other packages' source, so only those that start the vbus program need a build.
  resolve: {
    alias: [
      { find: '@vbus/testing/vitest', replacement: `${packages}/testing/src/vitest.ts` },
      { find: '@vbus/vdevice/journal', replacement: `${packages}/vdevice/src/journal/index.ts` },
      { find: '@vbus/vdevice/internal', replacement: `${packages}/vdevice/src/internal/index.ts` },
      { find: '@vbus/sdk/internal', replacement: `${packages}/sdk/src/internal.ts` },
      { find: /^@vbus\/(?!cli$)([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: {
    include: ['{apps,packages}/*/{src,test}/**/*.test.{ts,tsx}', '{bench,examples,test}/**/*.test.{js,ts}'],
    setupFiles: ['test/seed.ts'],
    // vitest would leave one core free, which on two cores is half of the machine.
    maxWorkers: availableParallelism(),
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
