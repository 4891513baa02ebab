// Shows one store's figures for each style. Names go in as text, never as markup.

(() => {
  /** @typedef {[style: number, sums: number[], items: number[][]]} Figures */
  /** @type {[styles: [name: string, items: string[]][], stores: Figures[][]]} */
  const [styles, stores] = JSON.parse(document.getElementById("store-data")?.textContent ?? "");
  const table = /** @type {HTMLTableElement} */ (document.getElementById("figures"));
  const store = /** @type {HTMLSelectElement} */ (document.getElementById("store"));
  const detailed = /** @type {HTMLInputElement | null} */ (document.getElementById("detailed"));

  /**
   * @param {string} label
   * @param {(number | string)[]} figures
   * @param {string} className
   */
  function add(label, figures, className, tag = "td") {
    const row = Object.assign(table.insertRow(), { className });
    for (const [place, figure] of [label, ...figures].entries()) {
      const textContent = typeof figure === "number" ? String(Math.round(10 * figure) / 10) : figure;
      row.append(Object.assign(document.createElement(tag), { textContent, className: place ? "number" : "" }));
    }
  }

  function draw() {
    const carried = stores[store.selectedIndex] ?? [];
    table.replaceChildren();
    add("style", ["past sales", "forecast", "stock", "delivery"], "", "th");
    for (const [style, sums, items] of carried) {
      const [name, labels] = styles[style] ?? ["", []];
      add(name, sums, detailed?.checked ? "total" : "");
      for (const [place, figures] of (detailed?.checked ? items : []).entries())
        add(labels[place] ?? "", figures, "part");
    }
    const totals = [0, 1, 2, 3].map((figure) => carried.reduce((sum, [, sums]) => sum + (sums[figure] ?? 0), 0));
    add("Total", totals, "total");
  }

  store.onchange = draw;
  detailed?.addEventListener("change", draw);
  draw();
})();
