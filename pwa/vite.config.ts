import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";

const outDir = "../backend/static";
const ON_EVERY_PHONE = /\/src\/(driver|shared|account)\/|\/node_modules\//;

/** The server sends these copies, so it spends nothing on compression. */
const gzipCopies: Plugin = {
  name: "gzip-copies",
  closeBundle: {
    order: "post",
    sequential: true,
    handler() {
      for (const name of readdirSync(outDir, { recursive: true, encoding: "utf8" })) {
        const path = `${outDir}/${name}`;
        if (/\.(js|css)$/.test(name)) {
          writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
        }
      }
    },
  },
};

export default defineConfig({
  build: {
    outDir,
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      output: {
        // Only what a driver needs is stored in advance. The rest is kept once it is used.
        chunkFileNames: ({ moduleIds }) =>
          moduleIds.every((id) => id.startsWith("\0") || ON_EVERY_PHONE.test(id))
            ? "assets/[name]-[hash].js"
            : "assets/on-demand/[name]-[hash].js",
      },
    },
  },
  plugins: [
    VitePWA({
      strategies: "injectManifest",
      srcDir: "src/worker",
      filename: "sw.ts",
      injectRegister: false,
      includeManifestIcons: false,
      injectManifest: {
        rollupFormat: "iife",
        globPatterns: ["index.html", "icon.svg", "assets/*.{js,css}"],
      },
      manifest: {
        id: "/",
        name: "CLOE Dispatch",
        short_name: "CLOE",
        description: "Crane-lorry jobs",
        theme_color: "#14213a",
        background_color: "#14213a",
        icons: [
          { src: "/icon-192.png", sizes: "192x192", type: "image/png" },
          { src: "/icon-512.png", sizes: "512x512", type: "image/png" },
          { src: "/icon-512.png", sizes: "512x512", type: "image/png", purpose: "maskable" },
        ],
      },
    }),
    gzipCopies,
  ],
});
