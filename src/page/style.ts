import { markup } from "../report/diagram/markup.js";

export const STYLE = markup`<style>
:root{--ink:#1f2933;--quiet:#55606e;--rule:#d9dee5;--blue:#1259a8;--green:#0b6b4a;--orange:#9a4608;--red:#b91c1c;color-scheme:light}
*{box-sizing:border-box}
body{margin:0 auto;padding:20px 24px 40px;max-width:1800px;background:#f2f4f7;color:var(--ink);font:15px/1.45 system-ui,Arial,sans-serif;overflow-wrap:anywhere}
h1,h2,h3,p{margin:0}h1{font-size:28px;line-height:1.2}h2{font-size:18px;margin-bottom:8px}h3{font-size:15px;margin:14px 0 4px}
.scroll+h2{margin-top:18px}p+p,p+.finding,.scroll+p,p+.scroll,details{margin-top:8px}ul,ol{margin:6px 0;padding-left:22px}li{margin:3px 0}
header{display:flex;flex-wrap:wrap;gap:12px;justify-content:space-between;align-items:end;margin-bottom:14px}
.kicker{font-size:12px;font-weight:600;letter-spacing:.08em;text-transform:uppercase;color:var(--blue)}
.quiet,footer{color:var(--quiet);font-size:13px}
section{background:#fff;border:1px solid var(--rule);border-radius:8px;padding:16px 20px;margin-bottom:14px;min-width:0}
section:empty,html:not(.live) .live-only,[hidden]{display:none!important}
@media screen and (min-width:1000px){.columns{display:grid;grid-template-columns:2fr 3fr;column-gap:14px;align-items:start}#findings{position:sticky;top:8px}}
.summary{display:flex;flex-wrap:wrap;gap:8px 24px;justify-content:space-between;margin-bottom:10px}.summary h2{font-size:21px;margin-bottom:4px}
.figures{display:flex;flex-wrap:wrap;gap:8px 28px;margin:0}.figures dt{font-size:12px;color:var(--quiet)}.figures dd{margin:0;font-size:21px;font-weight:600}
.badge{border:1px solid;border-radius:10px;padding:0 8px;font-size:13px;font-weight:600;white-space:nowrap;color:var(--red);background:#fdf0f0}
.badge.good{color:var(--green);background:#eaf6f0}.badge.fair{color:var(--orange);background:#fdf4e7}
.tools{display:flex;flex-wrap:wrap;gap:8px 18px;align-items:center}.tools label{font-size:14px}nav.tools{gap:8px}
.live #toolbar{padding:10px 0;border:solid var(--rule);border-width:1px 0}
#status{position:sticky;top:0;min-height:calc(1.5em + 10px);padding:6px 0 4px;background:#fffffff2;font-size:14px;color:var(--quiet)}#status.urgent{color:var(--ink);font-weight:600}
figure{margin:0;overflow-x:auto}figure svg{display:block;margin:0 auto;zoom:1.2;max-width:100%;height:auto}
@media screen{.rows{display:none}.zoomed figure svg{zoom:1;max-width:none}}
#economics svg{max-width:100%;margin-block:10px}pre.scroll{font-size:13px;white-space:pre-wrap}
.pair{display:grid;gap:14px 32px;margin-top:18px}.pair>div{min-width:0}.pair h2,.pair dd{font-size:16px}
@media (min-width:950px){.pair.narrow{grid-template-columns:1fr 1fr;grid-template-rows:auto auto;row-gap:0}.narrow>div{display:grid;grid-row:span 2;grid-template-rows:subgrid}}
.pid [role=button]{cursor:pointer;outline:none}.pid .target{fill:transparent;stroke-width:2}
.pid [role=button]:hover .target{fill:#1259a81f}.pid [role=button]:focus-visible .target,.pid [aria-pressed=true] .target{stroke:var(--blue);fill:#1259a81f}
.pairing .pid .station .target{stroke:var(--blue);stroke-dasharray:3 3}
.pid .signal,.pid .tag,.pid .lead{pointer-events:none}
button,select,input,textarea{font:inherit;color:inherit}
button,select,input[type=search]{border:1px solid #8b96a5;border-radius:5px;background:#fff;padding:3px 10px;font-size:14px}
select{max-width:min(440px,100%);padding:3px 4px;text-overflow:ellipsis}.tools label{max-width:100%}#structures tbody th{min-width:9em}td select{padding:0 4px;max-width:200px}#loops td,#loops th{padding-block:3px}#ranking tbody :is(th,td:nth-child(2)){white-space:nowrap}
button{cursor:pointer}button:hover{background:#eef3fa}button:disabled{opacity:.5;cursor:default}
button.primary{background:var(--blue);border-color:var(--blue);color:#fff}
button.link{border:0;background:none;padding:0;font:inherit;color:var(--blue);text-decoration:underline;text-align:left}
:focus-visible{outline:2px solid var(--blue);outline-offset:2px}summary{cursor:pointer}td details{margin:0}
.scroll{overflow-x:auto}table{border-collapse:collapse;width:100%;font-size:14px;overflow-wrap:break-word}
th,td{padding:5px 10px;border-bottom:1px solid var(--rule);text-align:left;vertical-align:baseline}
thead th{font-size:12px;color:var(--quiet);vertical-align:bottom}tbody th{font-weight:600;min-width:6.5em}
#ranking td.number{white-space:nowrap}.number{text-align:right;font-variant-numeric:tabular-nums}
tr[aria-current]{background:#eef3fa}tr[aria-current] th{box-shadow:inset 3px 0 var(--blue)}
.finding{border-left:4px solid #d9a21b;padding:2px 0 2px 12px;margin:10px 0}.finding p+p{margin-top:4px}
.summary>div{flex:1 1 24em}.alert{margin-top:0}tr:has(.variant)>*{color:var(--quiet);font-weight:400}.variant{padding-left:16px}
.finding.error{border-color:var(--red)}.finding.repair{border-color:var(--green)}
.chart{margin-top:6px;overflow:hidden}
.bar{display:block;min-width:130px;padding:0 6px;background:linear-gradient(90deg,var(--bar,#cfe4f5) var(--share),#0000 0)}.bar.bidirectional{--bar:#8fbbe6}
.keys{display:flex;flex-wrap:wrap;gap:2px 14px;font-size:13px}.keys output{display:inline-block;min-width:3em;color:var(--quiet)}
.branch{display:flex;height:24px;margin-top:3px;font-size:12px}.branch div{display:flex;flex:1;min-width:0}
.branch b{flex:none;padding:3px 8px 0 0;text-align:right;overflow:hidden;white-space:nowrap;text-overflow:ellipsis}
.branch span{flex:none;padding-top:3px;box-shadow:inset 0 0 0 1px #8b96a5;background:#f7f9fb;text-align:center;overflow:hidden;white-space:nowrap;text-overflow:ellipsis}
.branch span.override{background:var(--orange);color:#fff;font-weight:600}
.code{display:flex;height:360px;margin:10px 0;border:1px solid #8b96a5;border-radius:5px;overflow:hidden;font:13px/20px ui-monospace,Consolas,monospace}
#lines{margin:0;padding:8px 8px 40px;background:#f2f4f7;color:var(--quiet);font:inherit;text-align:right;overflow:hidden;flex:none}
#source{flex:1;min-width:0;border:0;padding:8px;resize:none;white-space:pre;outline-offset:-2px}
#problems:not(:empty){margin-top:10px;border-left:4px solid var(--red);padding-left:4px}
nav.tools{max-width:560px}nav p{flex-basis:100%;font-size:12px!important}#opened>*+.tools{margin-top:10px}
.dropping{outline:3px dashed var(--blue);outline-offset:-8px}
/* A narrow screen scrolls the diagram, with a shadow at the side that has more, and sets each row of a table as a card. */
@media screen and (max-width:900px){
figure{background:linear-gradient(#fff 0 0) 0/24px 100% local,linear-gradient(#fff 0 0) 100%/24px 100% local,linear-gradient(90deg,#1f293340,#fff0) 0/14px 100%,linear-gradient(270deg,#1f293340,#fff0) 100%/14px 100%;background-repeat:no-repeat}
figure svg{zoom:.75;max-width:none;mix-blend-mode:multiply}
}
@media screen and (max-width:700px){
body{padding:12px 8px 24px}section{padding:12px}h1{font-size:24px}.summary h2{font-size:18px}
.scroll :is(table,tbody){display:block}.scroll thead{position:absolute;clip-path:inset(50%);width:1px;height:1px;overflow:hidden}
.scroll tbody tr{display:flex;flex-wrap:wrap;align-items:baseline;gap:3px 14px;padding:7px 6px;border-bottom:1px solid var(--rule)}
.scroll tbody tr>*{padding:0!important;border:0;min-width:0;max-width:100%;text-align:left;box-shadow:none}.scroll tbody th{flex-basis:100%}
.scroll td:empty{display:none}td[data-label]::before{content:attr(data-label) " ";font-size:12px;color:var(--quiet)}
}
@page{size:landscape;margin:12mm}
@media print{
body{background:none;padding:0;max-width:none;font-size:12px;print-color-adjust:exact}
::details-content{content-visibility:visible}summary{list-style:none}
.no-print,footer,#toolbar,#status,button:not(.link),td:last-child button.link{display:none!important}
section{border:0;padding:0;margin-bottom:18px}h1{font-size:22px}h2,h3,.summary,.tools,summary{break-after:avoid}table,thead th,.quiet,.badge,.keys{font-size:11px}.tools label{font-size:inherit}#trends p{break-after:avoid}th,td{padding:3px 8px}
figure svg,p,tr,.finding,.chart,.plot,pre{break-inside:avoid}tr[aria-current] th{box-shadow:none}#economics svg{zoom:1}figure svg{zoom:.7;max-height:calc(180mm/.7)}figure,.scroll{overflow:visible}
/* A folded diagram is printed row by row. Its rows show the original, which must stay. */
figure>svg[id]{position:absolute;width:0;height:0}.rows{max-width:calc(180mm*var(--aspect));margin:auto}.rows svg{zoom:1;width:100%;max-height:none}.summary h2,.figures dd{font-size:17px}
.tools select{margin-left:6px;font-style:italic}select{appearance:none;max-width:none!important;border:0;padding:0!important;font-size:inherit}button.link{color:inherit;text-decoration:none}
.chart,.branch{zoom:var(--print-zoom,1)}.plot{max-width:960px}.keys input,.keys label:has(:not(:checked)[type]){display:none}
}
</style>`;
