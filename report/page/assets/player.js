// The controls of the replay, which keep every view on the same move.
"use strict";

const slider = byId("slider");
let episode, machines, visited, responses, cursors, timer;

function openEpisode() {
  pause();
  episode = DATA.episodes[byId("episode").selectedIndex];
  byId("notes").replaceChildren();
  if (episode.notes.length) add(byId("notes"), "p", "note", episode.notes.join(" "));
  slider.max = episode.replay.frames.length - 1;
  byId("play").disabled = slider.disabled = episode.replay.frames.length === 1;
  machines = new MachineView(episode.replay);
  drawConvergence();
  drawGraphs();
  showFrame(0);
}

function drawConvergence() {
  const root = byId("convergence");
  root.querySelectorAll(".chart").forEach((old) => Plotly.purge(old));
  root.replaceChildren();
  const targets = episode.charts.map(() => add(root, "div", "chart"));
  cursors = targets.map((target, index) => {
    drawLines(target, episode.charts[index]);
    target.on("plotly_click", (click) => goToMove(click.points[0].x));
    return (move) => {
      const line = { width: 1.5, color: "#1c242966" };
      const cursor = { name: "cursor", type: "line", yref: "paper", y0: 0, y1: 1, x0: move, x1: move, line };
      const others = (target.layout.shapes ?? []).filter((shape) => shape.name !== "cursor");
      Plotly.relayout(target, { shapes: [...others, cursor] });
    };
  });
}

function drawGraphs() {
  visited = new VisitedView(episode, goToMove);
  const { replay } = episode;
  const graph = replay.seated ? DATA.games[episode.run] : null;
  byId("responses-section").hidden = !graph;
  responses = graph && new ResponseView(graph, replay, machines.profiles());
}

function showFrame(wanted) {
  const { frames } = episode.replay;
  const index = Math.max(0, Math.min(frames.length - 1, wanted));
  const frame = frames[index];
  slider.value = index;
  const unit = episode.days ? `day ${frame.day}, step` : "move";
  const position = `${unit} ${grouped(frame.move)} of ${grouped(frames.at(-1).move)}`;
  byId("position").textContent = position;
  slider.setAttribute("aria-valuetext", position);
  byId("back").disabled = index === 0;
  byId("forward").disabled = index === frames.length - 1;
  const hint = frames.length > 1 && !index ? " Press Play, drag the slider or use the arrow keys." : "";
  byId("explanation").textContent = frame.text + hint;
  const remark = remarkOn(frame, index === frames.length - 1);
  if (remark) add(byId("explanation"), "strong", "", ` ${remark}`);
  const [cost, charged, optimum] = frame.totals;
  const unhappy = frame.unhappy === null ? "" : ` · ${counted(frame.unhappy, "unhappy user")}`;
  byId("totals").textContent = `true cost ${cost} · charged ${charged} · optimum ${optimum}${unhappy}`;
  machines.show(index);
  visited.show(frame.move);
  responses?.show(index);
  for (const moveCursor of cursors) moveCursor(frame.move);
}

function remarkOn(frame, isLast) {
  if (!isLast) return frame.move === episode.cycle ? "The cycle begins here." : "";
  return {
    equilibrium: "Nobody can pay less: an equilibrium.",
    cycle: `This is the profile of move ${episode.cycle} again.`,
    trapped: "No best responses lead from here to an equilibrium.",
    "move-limit": "The move limit ends the run here.",
    interrupted: "The run was interrupted here.",
  }[episode.status];
}

function goToMove(move) {
  pause();
  showFrame(episode.replay.frames.findIndex((frame) => frame.move >= move));
}

function step(frames) {
  pause();
  showFrame(slider.valueAsNumber + frames);
}

function play() {
  const last = Number(slider.max);
  if (slider.valueAsNumber === last) showFrame(0);
  byId("play").textContent = "Pause";
  // A short run leaves time to read each move; a long one is over in about half a minute.
  const delay = Math.max(100, Math.min(1400, 30000 / last));
  timer = setInterval(() => {
    showFrame(slider.valueAsNumber + Math.ceil(last / 300));
    if (slider.valueAsNumber === last) pause();
  }, delay);
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

byId("episode").onchange = openEpisode;
byId("play").onclick = () => (timer ? pause() : play());
byId("back").onclick = () => step(-1);
byId("forward").onclick = () => step(1);
slider.oninput = () => step(0);
document.addEventListener("keydown", (key) => {
  const direction = { ArrowLeft: -1, ArrowRight: 1 }[key.key];
  if (!direction || key.altKey || key.metaKey || key.ctrlKey) return;
  key.preventDefault();
  step(direction);
});
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth === drawnWidth) return;
  drawnWidth = innerWidth;
  drawGraphs();
  showFrame(slider.valueAsNumber);
});
openEpisode();
