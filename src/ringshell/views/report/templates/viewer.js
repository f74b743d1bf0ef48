// Turns the report's shapes in 3D. It revolves each outline as views/scene/surface.py does, and draws it with WebGL.
(() => {
  const { kept, levels, bulkhead, scales, shapes } = JSON.parse(document.getElementById("shapes-data").textContent);
  if (!shapes.length) return;
  const box = document.getElementById("viewer"), canvas = box.querySelector("canvas");
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  if (!gl) return;  // the still pictures remain
  box.hidden = false;

  const program = gl.createProgram();
  for (const [kind, source] of [
    [gl.VERTEX_SHADER, `in vec3 point, motion; in float tint; uniform mat3 turn; uniform vec3 lens, centre;
      uniform float amount, plastic; out vec3 seen; out float level;
      void main() {
        seen = turn * (point + amount * motion - centre);
        level = tint > 5. ? tint : plastic > 0. ? abs(amount) * tint : (1. + amount * tint) / 2.;
        gl_Position = vec4(seen * lens, 1.);
      }`],
    [gl.FRAGMENT_SHADER, `precision highp float; in vec3 seen; in float level; uniform vec3 tints[5];
      uniform float stops[5]; uniform vec4 bulkhead; out vec4 colour;
      void main() {
        vec3 tint = tints[0];
        for (int i = 1; i < 5; i++)
          tint = mix(tint, tints[i], clamp((level - stops[i - 1]) / (stops[i] - stops[i - 1]), 0., 1.));
        vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
        float light = .5 + .5 * abs(dot(normal, vec3(.25, .45, .857)));
        colour = level > 15. ? bulkhead : vec4(level > 5. ? vec3(.17, .21, .26) : light * tint, 1.);
      }`],
  ]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, "#version 300 es\n" + source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  const uniform = name => gl.getUniformLocation(program, name);
  gl.uniform4fv(uniform("bulkhead"), bulkhead);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.BLEND);
  gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  for (const [name, size, offset] of [["point", 3, 0], ["motion", 3, 12], ["tint", 1, 24]]) {
    const at = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(at);
    gl.vertexAttribPointer(at, size, gl.FLOAT, false, 28, offset);
  }

  const [cutAway, animate] = box.querySelectorAll("input"), buttons = [...box.querySelectorAll("button[data-shape]")];
  const CUT = 9, BULKHEAD = 19;  // in place of a tint
  let shape, corners, yaw, pitch, zoom;

  function build() {
    const { places, motion, lines, plates, strain, bulkheads } = shape, count = places.length, cut = cutAway.checked;
    const sweep = cut ? kept : 2 * Math.PI, steps = Math.ceil(shape.steps * sweep / kept);
    const points = new Float32Array(7 * (count * (steps + 3) + bulkheads.length * (steps + 2))), triangles = [];
    for (let k = 0; k < steps + 3; k++) {  // the last two rounds carry the cut faces
      const angle = k <= steps ? sweep * k / steps : sweep * (k - steps - 1), s = Math.sin(angle), c = Math.cos(angle);
      const theta = angle + shape.turn, phase = n => Math.abs(n) * theta - (n < 0 ? Math.PI / 2 : 0);
      const terms = Object.entries(motion).map(([n, rows]) => [Math.cos(phase(n)), Math.sin(phase(n)), rows]);
      places.forEach(([x, r], i) => {
        let u = 0, w = 0, v = 0, tint = 0;
        for (const [even, odd, rows] of terms) {
          u += even * rows[i][0]; w += even * rows[i][1]; v += odd * rows[i][2]; tint += even * rows[i][3];
        }
        if (strain) tint = strain[i] ? strain[i][Math.round((theta / 2 / Math.PI + 2) * strain[i].length) % strain[i].length] / levels : 0;
        points.set([x, r * s, r * c, u, w * s + v * c, w * c - v * s, k > steps ? CUT : tint], 7 * (k * count + i));
      });
      const add = quad => triangles.push(...[0, 1, 2, 0, 2, 3].map(j => k * count + quad[j]));
      if (k < steps) lines.forEach(([a, b]) => add([a, b, b + count, a + count]));
      else if (k > steps && cut) plates.forEach(add);
    }
    bulkheads.forEach(([x, r], b) => {  // they are seen through, so they come last
      const hub = count * (steps + 3) + b * (steps + 2);
      points.set([x, 0, 0, 0, 0, 0, BULKHEAD], 7 * hub);
      for (let k = 0; k <= steps; k++) {
        points.set([x, r * Math.sin(sweep * k / steps), r * Math.cos(sweep * k / steps), 0, 0, 0, BULKHEAD], 7 * (hub + 1 + k));
        if (k) triangles.push(hub, hub + k, hub + k + 1);
      }
    });
    gl.bufferData(gl.ARRAY_BUFFER, points, gl.STATIC_DRAW);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, new Uint32Array(triangles), gl.STATIC_DRAW);
    corners = triangles.length;
  }

  function draw() {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(size => Math.round(size * devicePixelRatio));
    if (!width) return;  // hidden for printing
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
    const scale = zoom * Math.min(1, width / height / 1.6) / shape.half_height;
    gl.viewport(0, 0, width, height);
    gl.uniformMatrix3fv(uniform("turn"), true, [-sy, cy, 0, -sp * cy, -sp * sy, cp, cp * cy, cp * sy, sp]);
    gl.uniform3f(uniform("lens"), scale * height / width, scale, -0.6);
    gl.uniform1f(uniform("amount"), animate.checked ? Math.cos(performance.now() / 300) : 1);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.drawElements(gl.TRIANGLES, corners, gl.UNSIGNED_INT, 0);
  }

  function reset() { const { eye } = shape; yaw = Math.atan2(eye[1], eye[0]); pitch = Math.asin(eye[2]); zoom = 0.95; }
  function turn(right, down) { yaw -= right; pitch = Math.max(-1.57, Math.min(1.57, pitch + down)); draw(); }
  function magnify(factor) { zoom = Math.max(Math.min(0.3, shape.half_height / 2), Math.min(60, zoom * factor)); draw(); }
  function swing() { draw(); if (animate.checked) requestAnimationFrame(swing); }
  function choose(index) {
    shape = shapes[index];
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
    box.querySelector("output").textContent = shape.detail;
    const { stops, colours } = scales[shape.strain ? "strain" : "motion"], [title, low, bar, high] = box.querySelector(".legend").children;
    [title.textContent, low.textContent, high.textContent] = shape.legend;
    bar.style.background = `linear-gradient(to right, ${colours.map((c, i) => `rgb(${c.map(part => 255 * part)}) ${100 * stops[i]}%`)})`;
    gl.uniform3fv(uniform("tints"), colours.flat());
    gl.uniform1fv(uniform("stops"), stops);
    gl.uniform1f(uniform("plastic"), shape.strain ? 1 : 0);
    gl.uniform3fv(uniform("centre"), shape.centre);
    cutAway.checked = shape.open;
    reset();
    build();
    draw();
  }

  buttons.forEach((button, i) => { button.onclick = () => choose(i); });
  box.querySelector("button.reset").onclick = () => { reset(); draw(); };
  cutAway.onchange = () => { build(); draw(); };
  animate.onchange = swing;
  canvas.onpointerdown = event => { canvas.setPointerCapture(event.pointerId); };
  canvas.onpointermove = event => { if (event.buttons) turn(event.movementX / 150, event.movementY / 150); };
  canvas.addEventListener("wheel", event => {
    if (document.activeElement !== canvas) return;  // until it is clicked, the wheel scrolls the page
    event.preventDefault();
    magnify(Math.exp(-event.deltaY / 600));
  }, { passive: false });
  canvas.onkeydown = event => {
    const step = { ArrowLeft: [-.15, 0], ArrowRight: [.15, 0], ArrowUp: [0, -.15], ArrowDown: [0, .15] }[event.key];
    if (step) { event.preventDefault(); turn(...step); }
    else if (event.key === "+" || event.key === "-") magnify(event.key === "+" ? 1.2 : 1 / 1.2);
  };
  new ResizeObserver(draw).observe(canvas);
  choose(0);
})();
