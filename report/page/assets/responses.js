// The whole best-response graph of a small game, in bands by distance from an equilibrium.
"use strict";

const MOST_PROFILES_WITH_EDGES = 600;

class ResponseView {
  // `route` holds the run's profile in each frame.
  constructor(graph, replay, route) {
    this.graph = graph;
    this.replay = replay;
    const svg = byId("responses");
    svg.replaceChildren();
    const total = graph.profiles.length;
    const withEdges = total <= MOST_PROFILES_WITH_EDGES;
    const width = svg.getBoundingClientRect().width;
    const pitch = withEdges ? 20 : total * 81 > 900 * width ? 6 : 9;
    this.layOut(svg, width, pitch);
    const segment = (from, to) => `M${this.points[from]}L${this.points[to]}`;
    if (withEdges) {
      const d = graph.next.flatMap((targets, from) => targets.map((to) => segment(from, to)));
      addShape(svg, "path", { class: "web", d: d.join("") });
    }
    this.drawNodes(svg, pitch * (withEdges ? 0.24 : 0.34));
    const numbers = new Map(graph.profiles.map((profile, index) => [String(profile), index]));
    this.route = route.map((profile) => numbers.get(String(graph.present.map((user) => profile[user]))));
    const steps = this.route.slice(1).map((to, index) => {
      const adjacent = replay.frames[index + 1].move === replay.frames[index].move + 1;
      return adjacent ? segment(this.route[index], to) : "";
    });
    addShape(svg, "path", { class: "route", d: steps.join("") });
    this.highlight = addShape(svg, "g", {});
    for (const label of svg.querySelectorAll(".band-label")) svg.append(label);
    svg.onclick = (click) => {
      const box = svg.getBoundingClientRect();
      const [x, y] = [click.clientX - box.left, click.clientY - box.top];
      const distances = this.points.map(([px, py]) => Math.hypot(px - x, py - y));
      this.select(distances.indexOf(Math.min(...distances)));
    };
    byId("responses-summary").textContent =
      `${counted(total, "profile")}: ${counted(graph.equilibria, "equilibrium", "equilibria")}, ` +
      `${grouped(graph.cycling.length)} on a cycle of best responses, ${grouped(graph.trapped)} trapped. ` +
      `${withEdges ? "Grey lines are best responses." : "There are too many best responses to draw at once."}` +
      " Click a profile to see where it leads.";
  }

  layOut(svg, width, pitch) {
    const perRow = Math.max(1, Math.floor((width - 16) / pitch));
    this.points = [];
    let top = 0;
    this.graph.bands.forEach(({ label, size }, index) => {
      const height = 30 + pitch * Math.ceil(size / perRow);
      const trap = this.graph.trapped && index === this.graph.bands.length - 1;
      addShape(svg, "rect", { class: trap ? "band trap" : "band", y: top, width, height });
      addShape(svg, "text", { class: "band-label", x: 8, y: top + 16 }, `${label} (${grouped(size)})`);
      const spread = (width - 16) / Math.min(size, perRow);
      for (let place = 0; place < size; place += 1) {
        const y = top + 24 + pitch * (Math.floor(place / perRow) + 0.5);
        this.points.push([Math.round(8 + spread * ((place % perRow) + 0.5)), y]);
      }
      top += height + 4;
    });
    svg.setAttribute("height", top);
  }

  // One path for each kind, as thousands of elements would make the page slow.
  drawNodes(svg, r) {
    const cycling = new Set(this.graph.cycling);
    const paths = { equilibrium: "", cycle: "", other: "" };
    this.points.forEach(([x, y], index) => {
      const square = `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`;
      const disc = `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
      if (index < this.graph.equilibria) paths.equilibrium += square;
      else paths[cycling.has(index) ? "cycle" : "other"] += disc;
    });
    for (const [kind, d] of Object.entries(paths)) addShape(svg, "path", { class: `dots ${kind}`, d });
  }

  show(frame) {
    this.select(this.route[frame]);
  }

  select(node) {
    const { profiles, next, present } = this.graph;
    const [cx, cy] = this.points[node];
    this.highlight.replaceChildren();
    for (const target of next[node]) {
      const d = arrowPath(this.points[node], this.points[target], 6);
      addShape(this.highlight, "path", { class: "edge chosen", d });
    }
    addShape(this.highlight, "circle", { class: "ring", cx, cy, r: 8 });
    const profile = profiles[node];
    const user = (index) => this.replay.users[present[index]];
    const machine = (index) => this.replay.columns[index].name;
    const crowds = [...new Set(profile)].sort((a, b) => a - b).map((place) => {
      const names = profile.flatMap((seat, index) => (seat === place ? [user(index)] : []));
      return `${machine(place)}: ${names.join(", ")}`;
    });
    const moves = next[node].map((target) => {
      const mover = profiles[target].findIndex((seat, index) => seat !== profile[index]);
      return `${user(mover)} to ${machine(profiles[target][mover])}`;
    });
    const panel = byId("profile-detail");
    panel.replaceChildren();
    add(panel, "h3", "", crowds.join(" · "));
    add(panel, "p", "", moves.length ? `Best responses: ${moves.join(", ")}.` : "Nobody can pay less.");
  }
}
