// Turns the report's shapes in 3D. It revolves each outline as views/surface.py does, and draws it with WebGL.
(() => {
  const { kept, eye, tints, shapes } = JSON.parse(document.getElementById("shapes-data").textContent);
  if (!shapes.length) return;
  const box = document.getElementById("viewer"), canvas = box.querySelector("canvas");
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  if (!gl) return;  // the still pictures remain
  box.hidden = false;

  const program = gl.createProgram();
  for (const [kind, source] of [
    [gl.VERTEX_SHADER, `in vec3 point, motion; in float tint; uniform mat3 turn; uniform vec3 lens;
      uniform float amount; out vec3 seen; out float level;
      void main() {
        seen = turn * (point + amount * motion); level = tint > 5. ? 9. : amount * tint;
        gl_Position = vec4(seen * lens, 1.);
      }`],
    [gl.FRAGMENT_SHADER, `precision highp float; in vec3 seen; in float level; uniform vec3 tints[5]; out vec4 colour;
      void main() {
        float at = clamp(2. + 2. * level, 0., 3.999); int low = int(at);
        vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
        float light = .5 + .5 * abs(dot(normal, vec3(.25, .45, .857)));
        colour = vec4(level > 5. ? vec3(.17, .21, .26) : light * mix(tints[low], tints[low + 1], fract(at)), 1.);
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
  gl.uniform3fv(uniform("tints"), tints.flat());
  gl.enable(gl.DEPTH_TEST);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  for (const [name, size, offset] of [["point", 3, 0], ["motion", 3, 12], ["tint", 1, 24]]) {
    const at = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(at);
    gl.vertexAttribPointer(at, size, gl.FLOAT, false, 28, offset);
  }

  const [cutAway, animate] = box.querySelectorAll("input"), buttons = [...box.querySelectorAll("button[data-shape]")];
  let shape, corners, yaw, pitch, zoom;

  function build() {
    const { places, motion, lines, plates } = shape, count = places.length, cut = cutAway.checked;
    const sweep = cut ? kept : 2 * Math.PI, steps = Math.ceil(shape.steps * sweep / kept);
    const points = new Float32Array(7 * count * (steps + 3)), triangles = [];
    for (let k = 0; k < steps + 3; k++) {  // the last two rounds carry the cut faces
      const angle = k <= steps ? sweep * k / steps : sweep * (k - steps - 1), s = Math.sin(angle), c = Math.cos(angle);
      const phase = n => Math.abs(n) * angle - (n < 0 ? Math.PI / 2 : 0);
      const terms = Object.entries(motion).map(([n, rows]) => [Math.cos(phase(n)), Math.sin(phase(n)), rows]);
      places.forEach(([x, r], i) => {
        let u = 0, w = 0, v = 0, tint = 0;
        for (const [even, odd, rows] of terms) {
          u += even * rows[i][0]; w += even * rows[i][1]; v += odd * rows[i][2]; tint += even * rows[i][3];
        }
        points.set([x, r * s, r * c, u, w * s + v * c, w * c - v * s, k > steps ? 9 : tint], 7 * (k * count + i));
      });
      const add = quad => triangles.push(...[0, 1, 2, 0, 2, 3].map(j => k * count + quad[j]));
      if (k < steps) lines.forEach(([a, b]) => add([a, b, b + count, a + count]));
      else if (k > steps && cut) plates.forEach(add);
    }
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

  function reset() { yaw = Math.atan2(eye[1], eye[0]); pitch = Math.asin(eye[2]); zoom = 0.95; }
  function turn(right, down) { yaw -= right; pitch = Math.max(-1.57, Math.min(1.57, pitch + down)); draw(); }
  function magnify(factor) { zoom = Math.max(0.3, Math.min(60, zoom * factor)); draw(); }
  function swing() { draw(); if (animate.checked) requestAnimationFrame(swing); }
  function choose(index) {
    shape = shapes[index];
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
    box.querySelector("output").textContent = shape.detail;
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
  reset();
  choose(0);
})();
