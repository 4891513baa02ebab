// Draws the map of shortage and excess by store and item, and the table of stores a page at a time.
// Names go in as text, never as markup.

(() => {
  /**
   * @typedef {object} Data
   * @property {string[]} items
   * @property {string[]} stores
   * @property {string[]} packs
   * @property {number[][]} allocation The copies that are sent, as `[store][pack]`.
   * @property {number[][]} surplus The units over the demand, as `[store][item]`. A shortage is negative.
   */

  /**
   * @typedef {object} Store
   * @property {string} name
   * @property {number[]} copies Its copies of each pack.
   * @property {number[]} surplus Its units over the demand, for each item.
   * @property {number} short Its shortage over all items.
   * @property {number} over Its excess over all items.
   */

  const FIRST_ROWS = 40;
  const MORE_ROWS = 200;
  const MOST_COLUMNS = 1000;
  /** With more items than this, the map has no labels and grows no taller. */
  const MOST_LABELS = 80;
  const ROW_PIXELS = 13;
  const SHORT_RGB = "200,50,40";
  const OVER_RGB = "40,110,190";
  /** The table is shaded more lightly than the map, so that its figures can be read. */
  const TABLE_SHADING = 0.6;

  /** @type {Data} */
  const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
  const map = /** @type {HTMLElement} */ (document.getElementById("map"));
  const table = /** @type {HTMLTableElement} */ (document.getElementById("stores"));
  const filter = /** @type {HTMLInputElement} */ (document.getElementById("filter"));
  const count = /** @type {HTMLElement} */ (document.getElementById("count"));
  const more = /** @type {HTMLButtonElement} */ (document.getElementById("more"));

  /** @returns {Store[]} The stores, from the worst served to the best. */
  function readStores() {
    const stores = data.stores.map((name, index) => {
      const surplus = data.surplus[index];
      const short = surplus.reduce((sum, units) => sum + Math.max(0, -units), 0);
      const over = surplus.reduce((sum, units) => sum + Math.max(0, units), 0);
      return { name, copies: data.allocation[index], surplus, short, over };
    });
    return stores.sort((a, b) => b.short - a.short || b.over - a.over);
  }

  /**
   * A number with at most six decimals, which hides the rounding errors of sums.
   * @param {number} number
   */
  function show(number) {
    return String(Number(number.toFixed(6)));
  }

  /**
   * The CSS colour of a surplus: red if short and blue if over, and stronger for more units.
   * @param {number} surplus
   */
  function shade(surplus) {
    const opacity = surplus === 0 ? 0 : Math.min(0.9, Math.abs(surplus) * 0.3 + 0.1);
    return `rgba(${surplus < 0 ? SHORT_RGB : OVER_RGB},${opacity})`;
  }

  /**
   * Appends a new element to the parent, and returns it.
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {HTMLElement} parent
   * @param {Tag} tag
   */
  function add(parent, tag, text = "") {
    const element = document.createElement(tag);
    element.textContent = text;
    parent.append(element);
    return element;
  }

  /**
   * @param {Store[]} group
   * @param {number} item
   */
  function meanSurplus(group, item) {
    return group.reduce((sum, store) => sum + store.surplus[item], 0) / group.length;
  }

  /**
   * Draws a pixel for each store and item. With more stores than columns, a column shows the mean of its stores.
   * @param {Store[]} stores
   */
  function drawMap(stores) {
    const { items } = data;
    const labels = add(map, "div");
    if (items.length <= MOST_LABELS) {
      for (const item of items) add(labels, "div", item);
    }
    const canvas = add(map, "canvas");
    canvas.width = Math.min(stores.length, MOST_COLUMNS);
    canvas.height = items.length;
    canvas.style.height = `${Math.min(items.length, MOST_LABELS) * ROW_PIXELS}px`;

    /** @param {number} column */
    const firstStoreIn = (column) => Math.floor((column * stores.length) / canvas.width);
    /** @param {number} column */
    const storesIn = (column) => stores.slice(firstStoreIn(column), firstStoreIn(column + 1));

    const brush = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    for (let column = 0; column < canvas.width; column++) {
      const group = storesIn(column);
      for (const item of items.keys()) {
        brush.fillStyle = shade(meanSurplus(group, item));
        brush.fillRect(column, item, 1, 1);
      }
    }
    canvas.onmousemove = (event) => {
      const group = storesIn(Math.floor((event.offsetX / canvas.clientWidth) * canvas.width));
      const item = Math.floor((event.offsetY / canvas.clientHeight) * items.length);
      if (group.length === 0 || !(item in items)) return;
      const others = group.length > 1 ? ` and ${group.length - 1} more` : "";
      canvas.title = `${group[0].name}${others}, ${items[item]}: ${show(meanSurplus(group, item))}`;
    };
  }

  /**
   * The packs that a store gets, such as "2×P1 1×P3".
   * @param {Store} store
   */
  function describePacks(store) {
    const sent = [];
    for (const [pack, copies] of store.copies.entries()) {
      if (copies > 0) sent.push(`${copies}×${data.packs[pack]}`);
    }
    return sent.join(" ");
  }

  /**
   * @param {HTMLElement} body
   * @param {Store} store
   */
  function addStoreRow(body, store) {
    const row = add(body, "tr");
    for (const text of [store.name, describePacks(store), show(store.short), show(store.over)]) add(row, "td", text);
    for (const units of store.surplus) {
      const sign = units > 0 ? "+" : "";
      const cell = add(row, "td", units === 0 ? "" : sign + show(units));
      cell.style.background = shade(units * TABLE_SHADING);
    }
  }

  /**
   * Lists the first stores whose names hold the filter's text.
   * @param {Store[]} stores
   * @param {number} mostRows
   */
  function drawTable(stores, mostRows) {
    const wanted = filter.value.trim().toLowerCase();
    const found = stores.filter((store) => store.name.toLowerCase().includes(wanted));
    table.replaceChildren();
    const head = add(add(table, "thead"), "tr");
    for (const label of ["store", "packs", "short", "over"]) add(head, "th", label);
    for (const item of data.items) add(add(head, "th"), "span", item);
    const body = add(table, "tbody");
    for (const store of found.slice(0, mostRows)) addStoreRow(body, store);
    count.textContent = `${Math.min(mostRows, found.length)} of ${found.length} stores`;
    more.hidden = mostRows >= found.length;
  }

  const stores = readStores();
  let mostRows = FIRST_ROWS;
  filter.oninput = () => drawTable(stores, mostRows);
  more.onclick = () => {
    mostRows += MORE_ROWS;
    drawTable(stores, mostRows);
  };
  drawMap(stores);
  drawTable(stores, mostRows);
})();
