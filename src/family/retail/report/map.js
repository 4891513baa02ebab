// Draws the store-by-item map, and the table of stores a page at a time. Names go in as text, never as markup.
"use strict";
(() => {
  const { items, stores, packs, allocation, surplus } = JSON.parse(document.getElementById("data").textContent);
  const PAGE = 40;
  const MOST_COLUMNS = 1000;
  const total = (row, sign) => row.reduce((sum, units) => sum + Math.max(0, sign * units), 0);
  const short = surplus.map((row) => total(row, -1));
  const over = surplus.map((row) => total(row, 1));
  const order = stores.map((_, store) => store).sort((a, b) => short[b] - short[a] || over[b] - over[a]);
  const show = (number) => String(Number(number.toFixed(6)));
  const shade = (units) =>
    `rgba(${units < 0 ? "200,50,40" : "40,110,190"},${Math.min(0.9, Math.abs(units) * 0.3 + (units ? 0.1 : 0))})`;
  const add = (parent, tag, text = "") => parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));

  // With more stores than columns, a column shows the mean of its stores.
  const map = document.getElementById("map");
  const labels = add(map, "div");
  if (items.length <= 80) items.forEach((item) => add(labels, "div", item));
  const canvas = add(map, "canvas");
  canvas.width = Math.min(stores.length, MOST_COLUMNS);
  canvas.height = items.length;
  canvas.style.height = `${Math.min(items.length, 80) * 13}px`;
  const storesOf = (column) =>
    order.slice(Math.floor((column * stores.length) / canvas.width), Math.floor(((column + 1) * stores.length) / canvas.width));
  const mean = (group, item) => group.reduce((sum, store) => sum + surplus[store][item], 0) / group.length;
  const brush = canvas.getContext("2d");
  for (let column = 0; column < canvas.width; column++) {
    const group = storesOf(column);
    items.forEach((_, item) => {
      brush.fillStyle = shade(mean(group, item));
      brush.fillRect(column, item, 1, 1);
    });
  }
  canvas.onmousemove = (event) => {
    const group = storesOf(Math.floor((event.offsetX / canvas.clientWidth) * canvas.width));
    const item = Math.floor((event.offsetY / canvas.clientHeight) * items.length);
    if (!group.length || !(item in items)) return;
    const others = group.length > 1 ? ` and ${group.length - 1} more` : "";
    canvas.title = `${stores[group[0]]}${others}, ${items[item]}: ${show(mean(group, item))}`;
  };

  const [table, filter, count, more] = ["stores", "filter", "count", "more"].map((id) => document.getElementById(id));
  let shown = PAGE;
  const list = () => {
    const found = order.filter((store) => stores[store].toLowerCase().includes(filter.value.trim().toLowerCase()));
    table.replaceChildren();
    const head = add(add(table, "thead"), "tr");
    ["store", "packs", "short", "over"].forEach((label) => add(head, "th", label));
    items.forEach((item) => add(add(head, "th"), "span", item));
    const body = add(table, "tbody");
    for (const store of found.slice(0, shown)) {
      const row = add(body, "tr");
      const sent = allocation[store].flatMap((copies, pack) => (copies ? [`${copies}×${packs[pack]}`] : []));
      [stores[store], sent.join(" "), show(short[store]), show(over[store])].forEach((text) => add(row, "td", text));
      for (const units of surplus[store]) {
        add(row, "td", units ? (units > 0 ? "+" : "") + show(units) : "").style.background = shade(units * 0.6);
      }
    }
    count.textContent = `${Math.min(shown, found.length)} of ${found.length} stores`;
    more.hidden = shown >= found.length;
  };
  filter.oninput = list;
  more.onclick = () => {
    shown += 5 * PAGE;
    list();
  };
  list();
})();
