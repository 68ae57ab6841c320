// The state graph of one attempt, laid out as a winding road in the order of first visits.
"use strict";

class VisitedView {
  constructor(episode, goToMove) {
    const { nodes, edges, walk, first, profiles } = (this.graph = episode.visited);
    const svg = byId("visited");
    svg.replaceChildren();
    const radius = Math.max(14, 4 + 3.4 * String(first + walk.length).length);
    const pitch = 2 * radius + 28;
    const fit = Math.max(2, Math.floor(svg.getBoundingClientRect().width / pitch));
    // A run that loops is folded, so that the way back is short.
    const loops = edges.some(([from, to]) => to <= from);
    const perRow = loops ? Math.min(fit, Math.max(4, Math.ceil(nodes.length / 2))) : fit;
    const points = nodes.map((_, index) => {
      const row = Math.floor(index / perRow);
      const place = row % 2 ? perRow - 1 - (index % perRow) : index % perRow;
      return [pitch * (place + 0.5), pitch * (row + 0.7)];
    });
    svg.setAttribute("height", points.at(-1)[1] + 0.7 * pitch);
    const arrow = (from, to, kind) => {
      const bend = to === from + 1 ? 0 : 0.75 * pitch;
      const d = arrowPath(points[from], points[to], radius + 3, bend);
      addShape(svg, "path", { class: `edge ${kind}`, d });
    };
    if (first) arrow(0, walk[0], "skipped");
    for (const [from, to] of edges) {
      arrow(from, to, nodes[from].cycle && nodes[to].cycle ? "cycle" : "");
    }
    this.shapes = nodes.map((node, index) => {
      const [x, y] = points[index];
      const settled = episode.status === "equilibrium" && index === walk.at(-1);
      const kind = settled ? "equilibrium" : node.cycle ? "cycle" : "";
      const group = addShape(svg, "g", { class: `node ${kind} ${index ? "" : "start"}` });
      const corner = { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius };
      addShape(group, "rect", { ...corner, rx: settled ? 2 : radius });
      addShape(group, "text", { x, y }, node.move);
      const role = index === walk.at(-1) ? (settled ? "equilibrium" : "end") : index ? "" : "start";
      if (role) addShape(svg, "text", { class: "role", x, y: y + radius + 12 }, role);
      group.onclick = () => goToMove(node.move);
      return group;
    });
    const skipped = first ? ` The dotted arrow stands for the first ${counted(first, "move")}.` : "";
    byId("visited-summary").textContent =
      `This run visited ${counted(profiles, "distinct profile")}. Each is numbered by the move that` +
      ` first reached it; click one to see it in the replay.${skipped}`;
  }

  show(move) {
    const current = move ? this.graph.walk[move - this.graph.first] : 0;
    this.shapes.forEach((shape, index) => shape.classList.toggle("current", index === current));
  }
}
