// Machines as stacks of segments, with users in their seats. All prices come with the data.
"use strict";

class MachineView {
  constructor(replay) {
    this.replay = replay;
    this.enforcers = new Set(replay.enforcers);
    this.selected = null;
    const columns = replay.columns.length;
    // A roomy seat holds a name and a share; a thin one only its colour.
    this.roomy = replay.seated && replay.height <= 18 && columns <= 24;
    this.unit = this.roomy ? 24 : (columns > 100 ? 130 : 200) / replay.height;
    if (replay.seated && !this.roomy) this.unit = Math.min(14, Math.max(3, Math.floor(this.unit)));
    const root = byId("machines");
    root.replaceChildren();
    root.className = this.roomy ? "roomy" : columns <= 12 ? "broad" : columns <= 40 ? "slim" : "thin";
    this.views = replay.columns.map((column, index) => this.addColumn(root, column, index));
    const applies = {
      seated: replay.seated,
      bars: !replay.seated,
      enforcers: this.enforcers.size > 0,
      restless: this.roomy && "restless" in replay.frames[0],
      segments: root.querySelector(".segment span") !== null,
    };
    for (const item of document.querySelectorAll("#replay .legend li")) {
      item.hidden = [...item.classList].some((name) => !applies[name.replace("if-", "")]);
    }
  }

  span(element, start, length) {
    element.style.bottom = `${start * this.unit}px`;
    element.style.height = `${length * this.unit}px`;
    return element;
  }

  addColumn(root, column, index) {
    const box = add(root, "button", "machine");
    box.type = "button";
    box.title = box.dataset.machine = column.name;
    box.onclick = () => {
      this.selected = this.selected === index ? null : index;
      this.showDetail();
    };
    const stack = add(box, "div", "stack");
    const shown = Math.min(column.capacity, this.replay.height);
    // Thin machines have no names to line up, so a row of low ones can be low.
    const room = root.className === "thin" ? Math.min(shown + 2, this.replay.height) : this.replay.height;
    stack.style.height = `${room * this.unit}px`;
    this.span(add(stack, "div", shown < column.capacity ? "body open" : "body"), 0, shown);
    const seats = add(stack, "div");
    const labelled = this.replay.columns.length <= 40;
    for (const [start, length, order, cost] of column.segments) {
      const visible = Math.min(length, shown - start);
      if (visible * this.unit < 6) continue;
      const segment = add(stack, "div", visible < length ? "segment open" : "segment");
      this.span(segment, start, visible);
      if (!labelled || visible * this.unit < 11) continue;
      const label = add(segment, "span", "", `φ${order}`);
      if (this.roomy && visible > 1) add(label, "small", "", `costs ${cost}`);
    }
    const plan = add(stack, "div", "planned");
    add(box, "div", "name", column.name);
    return { box, seats, plan, load: add(box, "div", "load"), offer: add(box, "div", "offer") };
  }

  show(index) {
    const { frames, columns, plans, seated, users } = this.replay;
    this.frame = frames[index];
    this.state = [];
    for (const frame of frames.slice(0, index + 1)) Object.assign(this.state, frame.changes);
    const [mover, source, target] = this.frame.event ?? [];
    this.views.forEach((view, column) => {
      const load = this.loadOf(column);
      const { capacity } = columns[column];
      view.seats.replaceChildren();
      if (seated) this.drawSeats(view.seats, this.state[column], capacity, mover);
      else this.drawBar(view.seats, this.state[column]);
      const planned = plans[this.frame.plan]?.[column];
      view.plan.hidden = !planned;
      this.span(view.plan, 0, planned ?? 0);
      view.load.textContent = `${grouped(load)}/${grouped(capacity)}${load > capacity ? " over" : ""}`;
      view.box.classList.toggle("over", load > capacity);
      view.box.classList.toggle("involved", column === source || column === target);
      const verb = column === target ? "pays" : column === source ? "paid" : "would pay";
      const offer = this.roomy && this.frame.offers?.[column];
      view.offer.textContent = offer ? `${users[mover]} ${verb} ${offer}` : "";
    });
    this.showDetail();
  }

  loadOf(column) {
    return this.replay.seated ? this.state[column].length : this.state[column][0];
  }

  // Each user's machine in each frame, for the graph of all profiles.
  profiles() {
    const profile = [];
    return this.replay.frames.map((frame) => {
      for (const [machine, seats] of Object.entries(frame.changes)) {
        for (const [user] of seats) profile[user] = Number(machine);
      }
      return [...profile];
    });
  }

  drawSeats(parent, seats, capacity, mover) {
    seats.forEach(([user, price], place) => {
      const [share, reason] = this.replay.prices[price];
      const name = this.replay.users[user];
      const seat = this.span(add(parent, "div", "seat"), place, 1);
      seat.dataset.user = name;
      seat.dataset.share = share;
      seat.title = `${name} pays ${share} as ${reason}`;
      seat.classList.toggle("pays", share !== "0");
      seat.classList.toggle("mover", user === mover);
      seat.classList.toggle("past", place >= capacity);
      if (this.enforcers.has(user)) add(seat, "b", "mark", "◆");
      if (!this.roomy) return;
      add(seat, "span", "who", name);
      if (this.frame.restless?.includes(user)) add(seat, "b", "", "!");
      add(seat, "span", "share", share === "0" ? "" : share);
    });
  }

  drawBar(parent, [load, enforcers]) {
    const bar = this.span(add(parent, "div", "seat"), 0, load);
    if (enforcers) add(bar, "b", "mark", "◆");
  }

  showDetail() {
    const panel = byId("machine-detail");
    panel.replaceChildren();
    this.views.forEach((view, index) => view.box.setAttribute("aria-pressed", index === this.selected));
    if (this.selected === null) {
      const what = this.replay.seated ? "its segments, and who pays what and why" : "its name and load";
      add(panel, "p", "quiet", `Select a ${this.replay.seated ? "machine" : "bar"} to see ${what}.`);
      return;
    }
    const { columns, plans, prices, users, seated } = this.replay;
    const { name, capacity, segments } = columns[this.selected];
    const planned = plans[this.frame.plan]?.[this.selected];
    const plan = planned === undefined ? "" : `; the plan has ${grouped(planned)}`;
    const load = grouped(this.loadOf(this.selected));
    add(panel, "h3", "", `${name}: load ${load} of ${grouped(capacity)}${plan}`);
    const steps = segments.map(
      ([start, length, order, cost]) => `φ${order} costs ${cost} up to load ${start + length}`,
    );
    if (steps.length) add(panel, "p", "quiet", `${steps.join("; ")}.`);
    if (!seated) {
      add(panel, "p", "", `${counted(this.state[this.selected][1], "enforcer")} here.`);
      return;
    }
    const payers = new Map();
    for (const [user, price] of this.state[this.selected]) {
      payers.set(price, [...(payers.get(price) ?? []), users[user]]);
    }
    for (const [price, names] of payers) {
      const [share, reason] = prices[price];
      add(panel, "p", "", `${names.join(", ")} ${names.length > 1 ? "each pay" : "pays"} ${share} as ${reason}.`);
    }
  }
}
