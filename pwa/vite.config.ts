import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { splitCatalogue } from "./catalogue.ts";

const outDir = "../backend/static";
const ON_EVERY_PHONE =
  /\/src\/driver\/(Jobs\.tsx|outbox\/|checks\/)|socket\.io-client|zh-Hant-driver/;
const COMMON =
  /\/shared\/(time|format|hints|requirements|pictures|ticketWords|ui\/(Status|Ticket|Notifications|SafeOrNot))\.|outbox\/storage/;
const storedInAdvance = new Set(["index.html", "icon.svg"]);

/** Only what a driver needs is stored in advance. The rest is kept once it is used. */
const findDriverFiles: Plugin = {
  name: "find-driver-files",
  writeBundle(_options, bundle) {
    const store = (name: string) => {
      const chunk = bundle[name];
      if (chunk?.type !== "chunk" || storedInAdvance.has(name)) return;
      for (const file of [name, ...(chunk.viteMetadata?.importedCss ?? [])]) {
        storedInAdvance.add(file);
      }
      chunk.imports.forEach(store);
    };
    for (const [name, chunk] of Object.entries(bundle)) {
      if (chunk.type === "chunk" && chunk.moduleIds.some((id) => ON_EVERY_PHONE.test(id))) {
        store(name);
      }
    }
  },
};

/** The server sends these copies, so it spends nothing on compression. */
const packedCopies: Plugin = {
  name: "packed-copies",
  apply: "build",
  closeBundle: {
    order: "post",
    sequential: true,
    handler() {
      for (const name of readdirSync(outDir, { recursive: true, encoding: "utf8" })) {
        const path = `${outDir}/${name}`;
        if (/\.(js|css)$/.test(name)) {
          writeFileSync(`${path}.gz`, gzipSync(readFileSync(path), { level: 9 }));
          writeFileSync(`${path}.br`, brotliCompressSync(readFileSync(path)));
        }
      }
    },
  },
};

/** `make dev` runs the backend on the port after Vite's. */
const proxyToBackend: Plugin = {
  name: "proxy-to-backend",
  config({ server }) {
    // The Host header stays Vite's, or Socket.IO would refuse the page's origin.
    const backend = { target: `http://127.0.0.1:${Number(server?.port ?? 5173) + 1}` };
    const proxy = { "/api/": backend, "/socket.io/": { ...backend, ws: true } };
    return { clearScreen: false, server: { strictPort: true, proxy } };
  },
};

export default defineConfig({
  build: {
    outDir,
    emptyOutDir: true,
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    rolldownOptions: {
      // A few files compress better than a dozen, and each request has 600 bytes of headers.
      output: {
        codeSplitting: {
          groups: [
            { name: "shell", tags: ["$initial"] },
            { name: "common", test: COMMON },
            {
              name: "jobs",
              test: /\/src\/driver\/(?!Pair|LinkedJob|checks\/(CheckDialog|DefectForm))/,
            },
          ],
        },
      },
    },
  },
  plugins: [
    proxyToBackend,
    splitCatalogue,
    findDriverFiles,
    VitePWA({
      strategies: "injectManifest",
      srcDir: "src/worker",
      filename: "sw.ts",
      injectRegister: false,
      includeManifestIcons: false,
      injectManifest: {
        rollupFormat: "iife",
        globPatterns: ["index.html", "icon.svg", "assets/*.{js,css}"],
        manifestTransforms: [
          (files) => ({ manifest: files.filter(({ url }) => storedInAdvance.has(url)) }),
        ],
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
    packedCopies,
  ],
});
