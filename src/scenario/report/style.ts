export const STYLE = `
:root { color-scheme: light dark; --ink: #1c2128; --soft: #59636e; --ground: #fff; --panel: #f4f6f8; --rule: #d5dbe1;
  --passed: #15692f; --failed: #c01c28; --alarm: #fff0f0; }
@media (prefers-color-scheme: dark) { :root { --ink: #e3e8ee; --soft: #9aa5b1; --ground: #14181d; --panel: #1e242b;
  --rule: #38424d; --passed: #5fcb7c; --failed: #ff8585; --alarm: #33191c; } }
* { box-sizing: border-box; }
body { max-width: 72rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; font: 15px/1.5 system-ui, sans-serif;
  color: var(--ink); background: var(--ground); overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 0; font-size: 1rem; }
h3 { margin: .75rem 0 .25rem; }
h3, figcaption, th { font-size: .8rem; font-weight: 600; color: var(--soft); text-align: left; }
header { margin-bottom: 1.5rem; }
header p { margin: 0; }
a { color: inherit; }
code, pre { font: 13px/1.35 ui-monospace, "DejaVu Sans Mono", Consolas, monospace; }
pre { margin: 0; padding: .5rem .75rem; border-radius: 4px; background: var(--panel); white-space: pre-wrap; }
pre.screen { white-space: pre; overflow-x: auto; color: #e3e8ee; background: #0b0e11; }
pre.failure { margin: .5rem 0; border-left: 3px solid var(--failed); background: var(--alarm); }
pre.warning { margin: .5rem 0; border-left: 3px solid #c88a00; }
summary { display: flex; gap: .6rem; align-items: baseline; padding: .4rem 0; cursor: pointer; }
summary::before { content: "▸"; color: var(--soft); }
details[open] > summary::before { content: "▾"; }
summary > * { flex: none; max-width: 60%; }
summary > .aside { flex: 1; max-width: none; min-width: 0; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.scenario { margin-bottom: .75rem; padding: .25rem 1rem; border: 1px solid var(--rule); border-radius: 6px; }
.scenario[open] { padding-bottom: 1rem; }
.step { border-top: 1px solid var(--rule); }
.step > div { padding: 0 0 1rem 1.25rem; }
.passed { color: var(--passed); }
.failed { color: var(--failed); }
.skipped, .aside, .soft { color: var(--soft); }
.screens { display: flex; flex-wrap: wrap; gap: .75rem; margin-top: .75rem; }
figure { max-width: 100%; margin: 0; }
figure:has(img) { flex: 1 1 16rem; max-width: min(40rem, 100%); }
img { max-width: 100%; border: 1px solid var(--rule); }
.strip { --stage: 28rem; position: relative; margin: .75rem 0; padding-bottom: var(--stage); }
.film { display: flex; padding-bottom: .5rem; overflow-x: auto; }
.film > input { flex: none; width: 8.5rem; height: 1px; margin: 0 -8.5rem 0 0; opacity: 0; }
.frame { flex: none; width: 8.5rem; padding: .25rem; border: 2px solid transparent; border-radius: 6px; cursor: pointer; }
:checked + .frame { border-color: var(--soft); background: var(--panel); }
:focus-visible + .frame { border-color: var(--ink); }
.small { display: grid; place-items: center; height: 5.5rem; overflow: hidden; }
.small img { max-height: 5.5rem; }
.small pre { width: 100%; height: 5.5rem; padding: 2px; overflow: hidden; font-size: var(--small, 3px); line-height: 1.2; }
.title, nav > code { display: block; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; font-size: .8rem; }
.stage { display: none; position: absolute; inset: auto 0 0; height: var(--stage); }
:checked + .frame + .stage { display: block; }
nav { display: flex; gap: .75rem; align-items: baseline; padding: .4rem 0; white-space: nowrap; }
nav > label { cursor: pointer; text-decoration: underline; user-select: none; }
nav > .aside { flex: 1; }
.pair { display: flex; gap: .75rem; }
.pair figure { flex: 1 1 0; min-width: 0; max-width: none; }
.pair a { position: relative; display: inline-block; }
.pair img, .pair pre { display: block; max-height: calc(var(--stage) - 4rem); }
.pair pre { overflow: auto; font-size: 10.5px; }
.dot { position: absolute; width: 16px; height: 16px; margin: -8px; border: 2px solid #fff; border-radius: 50%;
  background: #e5202eb0; }
table { width: 100%; margin-top: .5rem; border-collapse: collapse; table-layout: fixed; }
th:first-child { width: 16%; }
td, th { padding: .15rem .5rem .15rem 0; vertical-align: top; }
`;
