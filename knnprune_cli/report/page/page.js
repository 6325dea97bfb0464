// Three linked views of the kept rows: parallel coordinates, a scatter and a table. content.py gives the data.
// Plotly draws the rulers and the input. The kept rows lie on top as one SVG path each, so that a brush only
// switches classes. (Plotly's own parallel coordinates need WebGL, and have no hover or logarithmic axes.)

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const grey = (opacity) => `rgba(135,149,166,${opacity})`;
const counted = (count) => count.toLocaleString("en");

/** Make an element. Children that are strings stay text. */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function svgElement(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

/** An objective: its scale, in shares from 0 at the low end to 1, and the brush that filters by it. */
class Axis {
  limits = { low: -Infinity, high: Infinity };

  constructor(facts, index) {
    Object.assign(this, facts, { index, place: content.axes.length > 1 ? index / (content.axes.length - 1) : 0.5 });
    this.box = element("div", { className: "brush" });
    this.fields = { high: this.field("high", "at most"), low: this.field("low", "at least") };
    const track = element("div", { className: "track", onpointerdown: (event) => this.drag(event) }, this.box);
    const heading = element("div", { className: "heading", title: this.label }, ...this.title("↓", "↑"));
    const parts = [heading, this.fields.high, track, this.fields.low];
    this.node = element("div", { className: "axis", style: `left: ${100 * this.place}%` }, ...parts);
  }

  title(arrowDown, arrowUp) {
    const hint = `${this.maximize ? arrowUp : arrowDown} better${this.logarithmic ? " · log" : ""}`;
    return [element("b", {}, this.label), element("small", {}, hint)];
  }

  /** Span these rows of values, with a margin. */
  fit(rows) {
    const values = rows.map((row) => row[this.index]).sort((a, b) => a - b);
    const [least, most] = [values[0], values.at(-1)];
    [this.fields.low.placeholder, this.fields.high.placeholder] = [least, most].map((end) => end.toPrecision(4));
    // Halves first, as the range of two large numbers may overflow.
    const [bottom, top] = [this.spaced(least) / 2, this.spaced(most) / 2];
    this.middle = top + bottom;
    this.radius = Math.min(1.06 * (top - bottom || Math.abs(top) || 1), Number.MAX_VALUE);
  }

  spaced(value) {
    return this.logarithmic ? Math.log10(Math.max(value, 0)) : value;
  }

  share(value) {
    return clamp((this.spaced(value) - this.middle) / this.radius / 2 + 0.5, 0, 1);
  }

  /** The roundest value within `slack` of a share. Rows are filtered by it, so the flags are short and exact. */
  valueAt(share, slack) {
    const spaced = this.middle + (2 * share - 1) * this.radius;
    const value = clamp(this.logarithmic ? 10 ** spaced : spaced, -Number.MAX_VALUE, Number.MAX_VALUE);
    const rounded = Array.from({ length: 16 }, (_, digits) => Number(value.toPrecision(digits + 1)));
    const isNear = (near) => Number.isFinite(near) && Math.abs(this.share(near) - share) <= slack;
    return [0, ...rounded].find(isNear) ?? value;
  }

  /** The axis in plotly's terms. Names never go there, since plotly reads markup in them. */
  ruler(style) {
    const range = [this.middle - this.radius, this.middle + this.radius];
    // Plotly's arithmetic fails near the ends of the floats. Such an axis has no ticks; its fields give its span.
    const isDrawable = this.radius > 1e-300 && range.every((end) => Math.abs(end) < 1e300);
    const scale = isDrawable ? { range, type: this.logarithmic ? "log" : "linear" } : { showticklabels: false };
    const nticks = this.logarithmic ? 5 : 7; // Plotly adds ticks of its own between the powers of ten.
    const ticks = { tickmode: "auto", nticks, exponentformat: "e", minorloglabels: "complete" };
    return { ...scale, ...ticks, showline: true, zeroline: false, linecolor: grey(1), tickcolor: grey(1), ...style };
  }

  /** The limits are whatever the two fields hold, typed or dragged. */
  field(end, words) {
    return element("input", { className: end, ariaLabel: `${this.label}: ${words}`, oninput: filter });
  }

  setFields(low = "", high = "") {
    [this.fields.low.value, this.fields.high.value] = [low, high];
  }

  /** A drag draws a new brush, with no limit where it runs off the axis. A click removes the brush. */
  drag({ currentTarget: track, clientY: start, pointerId, button }) {
    if (button !== 0) return;
    const { bottom, height } = track.getBoundingClientRect();
    const follow = ({ clientY }) => {
      const [low, high] = [Math.max(start, clientY), Math.min(start, clientY)].map((y) => (bottom - y) / height);
      const limit = (share) => (0 < share && share < 1 ? this.valueAt(share, 1 / height) : "");
      this.setFields(...(Math.abs(clientY - start) > 3 ? [low, high].map(limit) : []));
      filter();
    };
    track.setPointerCapture(pointerId);
    track.onpointermove = track.onpointerup = follow;
    track.onlostpointercapture = () => (track.onpointermove = track.onpointerup = null);
  }

  /** Read the fields, show them as a brush, and return them as flags. */
  applyFields() {
    const flags = [];
    for (const [end, open, operator] of [["low", -Infinity, ">="], ["high", Infinity, "<="]]) {
      const typed = Number(this.fields[end].value.trim() || open);
      this.fields[end].ariaInvalid = Number.isNaN(typed);
      this.limits[end] = Number.isFinite(typed) ? typed : open;
      // Written out, a long whole number would be compared digit for digit, and not as the float that it is here.
      const spelled = Math.abs(typed) < 1e9 ? typed : typed.toExponential();
      if (Number.isFinite(typed)) flags.push(`--where "${this.term}${operator}${spelled}"`);
    }
    this.box.hidden = !flags.length;
    this.box.style.insetBlock = `${100 * (1 - this.share(this.limits.high))}% ${100 * this.share(this.limits.low)}%`;
    return flags;
  }

  passes({ values }) {
    return this.limits.low <= values[this.index] && values[this.index] <= this.limits.high;
  }
}

/** Rows as lines, or as dots. `corners(values)` gives a row's place, in shares of the area within the margins. */
class Chart {
  constructor(node, margin, corners) {
    Object.assign(this, { node, margin, corners });
    [this.backdrop, this.rulers] = [0, 1].map(() => element("div", { className: "layer" }));
    [this.kept, this.marked] = ["kept", "marked"].map((name) => svgElement("svg", { class: name }));
    this.area = element("div", { className: "area" }, this.kept, this.marked);
    this.area.style.inset = [margin.t, margin.r, margin.b, margin.l].map((side) => `${side}px`).join(" ");
    node.prepend(this.backdrop, this.area, this.rulers);
    node.onpointermove = (event) => hover(event.buttons ? undefined : this.rowNear(event), event);
    node.onclick = (event) => event.target.closest(".axis") || node.onpointermove(event); // A finger cannot hover.
    node.onpointerleave = () => hover();
  }

  plot(layer, traces, rulers) {
    const size = { width: this.node.clientWidth, height: this.node.clientHeight };
    const clear = { paper_bgcolor: grey(0), plot_bgcolor: grey(0), showlegend: false };
    const layout = { margin: { ...this.margin, autoexpand: false }, font: { family: "inherit", size: 11 } };
    Plotly.react(layer, traces, { ...rulers, ...size, ...clear, ...layout }, { staticPlot: true });
  }

  drawInput(input, style) {
    const points = input.flatMap((values) => [...this.corners(values), [null, null]]);
    const [x, y] = [0, 1].map((side) => points.map((point) => point[side]));
    const shares = { range: [0, 1], visible: false };
    this.plot(this.backdrop, [{ x, y, ...style }], { xaxis: shares, yaxis: shares });
  }

  drawKept(weight, opacity) {
    const { clientWidth: width, clientHeight: height } = this.area;
    this.shapes = new Map();
    for (const row of kept) {
      const pixels = this.corners(row.values).map(([x, y]) => [x * width, (1 - y) * height]);
      if (pixels.length === 1) pixels.push(pixels[0]); // A line of no length with round ends is a dot.
      const path = svgElement("path", { d: `M${pixels.join("L")}`, stroke: row.colour, "data-row": row.number });
      this.shapes.set(row, { pixels, path });
    }
    this.kept.replaceChildren(...Array.from(this.shapes.values(), (shape) => shape.path));
    this.area.style.setProperty("--weight", `${weight}px`);
    this.area.style.setProperty("--opacity", opacity);
  }

  mark(row) {
    const layers = row ? ["halo", "outline", "core"] : [];
    const d = this.shapes.get(row)?.path.getAttribute("d");
    this.marked.replaceChildren(...layers.map((name) => svgElement("path", { d, class: name, stroke: row.colour })));
  }

  rowNear({ clientX, clientY }) {
    const { left, top } = this.area.getBoundingClientRect();
    let [nearest, reach] = [undefined, 12];
    for (const row of inView) {
      const { pixels } = this.shapes.get(row);
      for (let end = 1; end < pixels.length; end++) {
        const distance = distanceToSegment([clientX - left, clientY - top], pixels[end - 1], pixels[end]);
        if (distance < reach) [nearest, reach] = [row, distance];
      }
    }
    return nearest;
  }
}

function distanceToSegment([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const NO_VALUE = /^\s*([+-]?(nan|inf|infinity)|n\/?a|null|none)?\s*$/i;
const byText = new Intl.Collator("en", { numeric: true }).compare;

/** A column of the table: how its cells read and sort. An objective has an `axis`, whose values say what "$5" is. */
class Column {
  constructor(heading, cellOf, axis) {
    Object.assign(this, { heading, cellOf });
    this.numberOf = axis ? (row) => row.values[axis.index] : (row) => (NUMBER.test(cellOf(row)) ? +cellOf(row) : NaN);
    const cells = content.rows.map(cellOf);
    this.isNumeric = Boolean(axis) || cells.every((cell) => NUMBER.test(cell) || NO_VALUE.test(cell));
    this.className = this.isNumeric ? "number" : "";
    // The fewest significant digits, from five, at which different values still read differently.
    const distinct = this.isNumeric ? [...new Set(content.rows.map(this.numberOf))] : [];
    this.digits = 5;
    while (new Set(distinct.map((value) => value.toPrecision(this.digits))).size < distinct.length) this.digits++;
    const width = content.rows.reduce((most, row) => Math.max(most, this.text(row).length), heading.length + 2);
    const button = element("button", { title: heading, onclick: () => sortBy(this) }, heading);
    const style = `width: calc(${Math.min(width, 40) * (this.isNumeric ? 1 : 1.15)}ch + 38px)`;
    this.node = element("th", { className: this.className, style }, button);
    if (axis) this.node.classList.add("objective");
  }

  /** The cell, with a long fraction rounded: 0.30000000000000004 reads 0.30000. */
  text(row) {
    const cell = this.cellOf(row);
    if (!this.isNumeric || !cell.includes(".") || !NUMBER.test(cell)) return cell;
    const value = Number(cell);
    const rounded = Math.abs(value) >= 10 ** this.digits ? value.toFixed(0) : value.toPrecision(this.digits);
    return rounded.length < cell.length - 2 ? rounded : cell;
  }

  /** Order two rows up (1) or down (-1). Those without a value come last either way. */
  compare(first, second, direction) {
    const [a, b] = [first, second].map(this.isNumeric ? this.numberOf : this.cellOf);
    const isMissing = (value) => value === "" || Number.isNaN(value);
    return isMissing(a) - isMissing(b) || direction * (this.isNumeric ? a - b : byText(a, b));
  }
}

// The state, and the links between the views.

const ROW_HEIGHT = 26; // as in page.css
const axes = content.axes.map((facts, index) => new Axis(facts, index));
const axisOf = (column) => axes.find((axis) => axis.column === column);
const columns = content.headings.map((heading, at) => new Column(heading, (row) => row.cells[at], axisOf(at)));
const tableColumns = [new Column("row", (row) => `${row.number}`), ...columns];
const table = byId("table");
const scatterAxes = () => ["x", "y"].map((id) => axes[byId(id).selectedIndex]);
const scatter = new Chart(byId("scatter"), { t: 6, r: 16, b: 50, l: 68 }, (values) => [
  scatterAxes().map((axis) => axis.share(values[axis.index])),
]);
const parallel = new Chart(byId("parallel"), { t: 68, r: 54, b: 36, l: 62 }, (values) => {
  const corners = axes.map((axis) => [axis.place, axis.share(values[axis.index])]);
  // A single objective has no neighbour to draw to, so its rows are dashes.
  return corners.length === 1 ? [0.4, 0.6].map((x) => [x, corners[0][1]]) : corners;
});
const order = { column: tableColumns[0], direction: 1 };
let kept, inView, hovered;

/** Draw the rulers and the input. All methods share the scales, so that switching moves nothing but the rows. */
function drawAll() {
  const input = byId("show-input").checked ? content.input : [];
  for (const axis of axes) axis.fit([...input, ...content.rows.map((row) => row.values)]);

  parallel.drawInput(input, { mode: "lines", line: { width: 1, color: grey(clamp(40 / input.length, 0.035, 0.3)) } });
  const upright = { anchor: "free", overlaying: "y", showgrid: false, ticks: "outside", ticklen: 4 };
  const [traces, rulers] = [[{ y: [null] }], { xaxis: { visible: false }, yaxis: { visible: false } }];
  for (const axis of axes) {
    traces.push({ y: [null], yaxis: `y${axis.index + 2}` }); // Plotly draws no axis without a trace.
    rulers[`yaxis${axis.index + 2}`] = axis.ruler({ ...upright, position: axis.place });
  }
  parallel.plot(parallel.rulers, traces, rulers);

  scatter.drawInput(input, { mode: "markers", marker: { size: input.length > 500 ? 4 : 6, color: grey(0.25) } });
  const [xaxis, yaxis] = scatterAxes().map((axis) => axis.ruler({ gridcolor: grey(0.15), tickangle: 0 }));
  scatter.plot(scatter.rulers, [], { xaxis, yaxis });
  // The vertical title is turned, and its arrow with it.
  scatterAxes().forEach((axis, at) => byId(`${"xy"[at]}-title`).replaceChildren(...axis.title("←", "→")));
  drawKept();
}

function drawKept() {
  parallel.drawKept(kept.length > 300 ? 1 : 1.5, clamp(8 / Math.sqrt(kept.length), 0.25, 0.9));
  scatter.drawKept(clamp(90 / Math.sqrt(kept.length), 3, 10), 0.95);
  filter();
}

function chooseMethod(method) {
  kept = method.rows.map((at) => content.rows[at]);
  // Colours run from blue to orange along the first axis, so that a line can be told in all views.
  kept.toSorted((a, b) => a.values[0] - b.values[0]).forEach((row, rank) => {
    const share = rank / kept.length;
    row.colour = `oklch(${0.52 + 0.2 * share ** 2} 0.18 ${255 + 160 * share})`;
  });
  for (const button of byId("methods").children) button.ariaPressed = button.textContent === method.name;
  byId("caption").textContent = method.caption;
  byId("sampled").hidden = kept.length === method.keptCount;
  byId("sample-size").textContent = `${counted(kept.length)} of the ${counted(method.keptCount)}`;
}

function filter() {
  const flags = axes.flatMap((axis) => axis.applyFields());
  const passing = new Set(kept.filter((row) => axes.every((axis) => axis.passes(row))));
  inView = [...passing].sort((first, second) => order.column.compare(first, second, order.direction));
  for (const chart of [parallel, scatter]) {
    for (const [row, { path }] of chart.shapes) path.classList.toggle("out", !passing.has(row));
  }
  for (const column of tableColumns) column.node.ariaSort = null;
  order.column.node.ariaSort = order.direction > 0 ? "ascending" : "descending";
  byId("count").textContent = `${counted(inView.length)} of ${counted(kept.length)} in view`;
  byId("where").textContent = flags.join(" ");
  byId("copy").disabled = byId("clear").disabled = !flags.length;
  byId("save").disabled = !inView.length;
  drawTable();
  hover();
}

function sortBy(column) {
  Object.assign(order, { column, direction: column === order.column ? -order.direction : 1 });
  table.scrollTop = 0;
  filter();
}

/** Only the rows in sight are in the document, so that thousands cost no more than a few. */
function drawTable() {
  const count = Math.ceil(table.clientHeight / ROW_HEIGHT) + 1;
  const first = clamp(Math.floor(table.scrollTop / ROW_HEIGHT), 0, Math.max(inView.length - count, 0));
  const lines = inView.slice(first, first + count).map((row) => {
    const cell = (column) =>
      element("td", { className: column.className, title: column.cellOf(row) }, column.text(row));
    const properties = { row, className: row === hovered ? "marked" : "", style: `--colour: ${row.colour}` };
    return element("tr", properties, ...tableColumns.map(cell), element("td"));
  });
  const gap = (rows) => element("tr", { ariaHidden: true, style: `height: ${rows * ROW_HEIGHT}px` });
  byId("lines").replaceChildren(gap(first), ...lines, gap(inView.length - first - lines.length));
}

/** Mark a row, or none, in all views. With the event of a pointer on a chart, also name it there. */
function hover(row, event) {
  hovered = row;
  for (const chart of [parallel, scatter]) chart.mark(row);
  for (const line of byId("lines").children) line.classList.toggle("marked", Boolean(row) && line.row === row);
  const tip = byId("tip");
  tip.hidden = !(row && event);
  if (tip.hidden) return;

  const [top, room] = [inView.indexOf(row) * ROW_HEIGHT, table.clientHeight - byId("lines").offsetTop - ROW_HEIGHT];
  if (top < table.scrollTop || top > table.scrollTop + room) table.scrollTop = top - room / 2;
  const labels = columns.filter((column) => !column.isNumeric).slice(0, 3);
  const told = [...labels, ...axes.slice(0, 12).map((axis) => columns[axis.column])];
  const facts = told.flatMap((column) => [column.heading, column.text(row)].map((text) => element("span", {}, text)));
  tip.replaceChildren(element("b", {}, `Row ${row.number}`), ...facts);
  const beside = (at, size, space) => `${Math.max(at + 16 + size < space ? at + 16 : at - 16 - size, 0)}px`;
  tip.style.left = beside(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
}

function save() {
  const spellings = new Map(content.csv.spellings); // of the cells that cannot be written as they are
  const line = (row) => `${row.cells.map((cell) => spellings.get(cell) ?? cell).join(",")}\n`;
  const lines = [content.csv.header, ...inView.map(line)];
  const href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  element("a", { href, download: "rows-in-view.csv" }).click();
}

function start() {
  document.title = `${content.name} · knnprune`;
  byId("name").textContent = byId("name").title = content.name;
  byId("formulas").hidden = !content.csv.hasFormulas;
  const drawn = content.input.length;
  if (drawn < content.inputCount) byId("input-label").append(` (a sample of ${counted(drawn)})`);
  document.body.style.setProperty("--axes", axes.length);
  document.body.style.setProperty("--parallel-share", `${clamp(axes.length / 3, 1, 2.4)}fr`);
  const brushes = parallel.node.appendChild(parallel.area.cloneNode()); // above the rulers
  brushes.append(...axes.map((axis) => axis.node));
  byId("headings").prepend(...tableColumns.map((column) => column.node));
  ["x", "y"].forEach((id, at) => {
    byId(id).append(...axes.map((axis) => new Option(axis.label)));
    byId(id).selectedIndex = at % axes.length;
  });
  for (const method of content.methods) {
    const onclick = () => {
      chooseMethod(method);
      drawKept();
    };
    byId("methods").append(element("button", { onclick }, method.name));
  }
  byId("methods").hidden = content.methods.length < 2;

  byId("x").onchange = byId("y").onchange = byId("show-input").onchange = drawAll;
  table.onscroll = drawTable;
  table.onpointermove = table.onclick = (event) => hover(event.target.closest("tr")?.row);
  table.onpointerleave = () => hover();
  byId("save").onclick = save;
  byId("copy").onclick = () => {
    getSelection().selectAllChildren(byId("where"));
    document.execCommand("copy"); // Browsers keep navigator.clipboard from pages served by plain HTTP.
  };
  byId("clear").onclick = () => {
    for (const axis of axes) axis.setFields();
    filter();
  };

  chooseMethod(content.methods[0]);
  if (!kept.length) return document.querySelectorAll("main, nav, .legend").forEach((part) => part.remove());
  // The observer also fires once at the start, when the layout is known.
  const observer = new ResizeObserver(drawAll);
  for (const chart of [parallel, scatter]) observer.observe(chart.node);
}

start();
