// Draws a Figure with plotly.js, in the page's theme. plotly.js is fetched only when a page has a chart.
(() => {
    const source = document.currentScript.dataset.plotly;
    let loading;

    const loadPlotly = () => loading ??= new Promise((resolve, reject) => {
        const onerror = () => {
            loading = undefined;
            reject(new Error("plotly.js could not be loaded."));
        };
        document.head.append(Object.assign(document.createElement("script"), { src: source, onload: resolve, onerror }));
    });

    const axis = { fixedrange: true, automargin: true, zeroline: false, gridcolor: "var(--line)", linecolor: "var(--line-strong)", separatethousands: true };
    const days = { name: "days", dtickrange: [null, 20 * 86400000], value: "%-d %b" };
    const template = JSON.stringify({
        data: { bar: [{ hoverinfo: "text" }], scatter: [{ hoverinfo: "text" }] },
        layout: {
            font: { family: "var(--mud-typography-default-family)", size: 12, color: "var(--muted)" },
            paper_bgcolor: "transparent",
            plot_bgcolor: "transparent",
            margin: { l: 8, r: 8, t: 8, b: 8, pad: 4 },
            showlegend: false,
            dragmode: false,
            legend: { orientation: "h", x: 0, xanchor: "left", font: { size: 11 }, y: 1.02, yanchor: "bottom", itemclick: false, itemdoubleclick: false, traceorder: "normal" },
            hoverlabel: { align: "left", bgcolor: "var(--surface)", bordercolor: "var(--line-strong)", font: { color: "var(--text)" } },
            xaxis: { ...axis, showgrid: false, tickangle: 0, nticks: 8, tickformatstops: [days] },
            yaxis: { ...axis, nticks: 6, exponentformat: "power", minexponent: 5 },
        },
    });

    function themed(json, style) {
        return JSON.parse(json, (_, value) => typeof value === "string" && /^var\(--[\w-]+\)$/.test(value) ? style.getPropertyValue(value.slice(4, -1)).trim() : value);
    }

    customElements.define("plot-area", class extends HTMLElement {
        draw = async () => {
            if (!this.figure) {
                return;
            }

            await loadPlotly();
            if (this.isConnected && this.clientWidth > 0) {
                const style = getComputedStyle(this);
                const { data, layout } = themed(this.figure, style);
                const base = themed(template, style);
                base.layout.xaxis.nticks = Math.min(10, Math.floor(this.clientWidth / 70));
                // A finger must still scroll the page.
                layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : layout.dragmode;
                await Plotly.react(this, data, { ...layout, template: base, width: this.clientWidth, height: this.clientHeight }, { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false });
                this.removeAllListeners?.("plotly_relayout");
                this.on?.("plotly_relayout", this.zoomed);
            }
        };

        zoomed = change => {
            const ends = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
            if (ends.every(Boolean)) {
                this.listener?.invokeMethodAsync("ZoomedAsync", ...ends.map(end => this._fullLayout.xaxis.r2l(end)));
            }
        };

        resizing = new ResizeObserver(this.draw);

        connectedCallback() {
            this.resizing.observe(this);
            addEventListener("themechange", this.draw);
        }

        disconnectedCallback() {
            this.resizing.disconnect();
            removeEventListener("themechange", this.draw);
            window.Plotly?.purge(this);
        }
    });

    // The element is gone if the user has already moved on.
    window.drawPlot = (area, figure, listener) => void (area && Object.assign(area, { figure, listener }).draw());
})();
