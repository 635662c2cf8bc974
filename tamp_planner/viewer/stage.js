// Draws flat-shaded things on their tracks, seen by a camera that turns about a point.

const FOCAL_LENGTH = 1 / Math.tan((35 * Math.PI) / 360);
const OBSTACLE_OPACITY = 0.15; // of each face of a marked fixed body, which may enclose the object that failed

const VERTEX_SHADER = `#version 300 es
uniform vec3 position, eye;
uniform vec4 turn, lens;
uniform mat3 axes;
in vec3 vertex;
out vec3 seen;
void main() {
  vec3 world = position + vertex + 2.0 * cross(turn.xyz, cross(turn.xyz, vertex) + turn.w * vertex);
  seen = (world - eye) * axes;
  gl_Position = vec4(lens.xy * seen.xy, lens.z * seen.z + lens.w, -seen.z);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec3 colour;
in vec3 seen;
out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
  pixel = vec4(colour * (0.68 + 0.34 * dot(normal, normalize(vec3(-0.45, 0.75, 0.5)))), 1.0);
}`;

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const along = (a, scale, b) => a.map((value, i) => value + scale * b[i]);
const unpack = (text, Kind) => new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);

class Track {
  constructor({ times, values }) {
    this.times = unpack(times, Float32Array);
    this.values = unpack(values, Float32Array);
  }

  pose(time) {
    let before = 0;
    let after = this.times.length - 1;
    while (after - before > 1) {
      const middle = (before + after) >> 1;
      if (this.times[middle] <= time) before = middle;
      else after = middle;
    }
    const span = this.times[after] - this.times[before];
    const share = span > 0 ? Math.min(1, Math.max(0, (time - this.times[before]) / span)) : 1;
    const [from, to] = [before, after].map((key) => [...this.values.subarray(7 * key, 7 * key + 7)]);
    const blend = along(from, share, along(to, -1, from));
    const turn = blend.slice(3);
    return { position: blend.slice(0, 3), turn: turn.map((value) => value / Math.hypot(...turn)) };
  }

  place(point, time) {
    const { position, turn } = this.pose(time);
    return along(along(position, 1, point), 2, cross(turn, along(cross(turn, point), turn[3], point)));
  }
}

class Camera {
  constructor([low, high]) {
    const size = along(high, -1, low);
    this.home = { target: along(low, 0.5, size), distance: 0.55 * Math.hypot(...size) * FOCAL_LENGTH };
    this.reset();
  }

  reset() {
    Object.assign(this, this.home, { yaw: -0.9, pitch: 0.6 });
  }

  // Right, up and backwards.
  get axes() {
    const level = Math.cos(this.pitch);
    const back = [level * Math.cos(this.yaw), level * Math.sin(this.yaw), Math.sin(this.pitch)];
    const right = [-Math.sin(this.yaw), Math.cos(this.yaw), 0];
    return [right, cross(back, right), back];
  }

  get eye() {
    return along(this.target, this.distance, this.axes[2]);
  }

  lens(aspect) {
    const [near, far] = [this.distance / 20, 20 * Math.max(this.distance, this.home.distance)];
    const focal = FOCAL_LENGTH * Math.min(1, aspect);
    return [focal / aspect, focal, (far + near) / (near - far), (2 * far * near) / (near - far)];
  }

  // Where a point of the world is seen, from 0 to 1 across and down; null if it is behind the camera.
  project(point, aspect) {
    const [x, y, z] = this.axes.map((axis) => dot(axis, along(point, -1, this.eye)));
    const [across, up] = this.lens(aspect);
    return z < 0 ? [0.5 - (across * x) / (2 * z), 0.5 + (up * y) / (2 * z)] : null;
  }

  turn(across, down) {
    this.yaw -= 4 * across;
    this.pitch = Math.min(1.56, Math.max(-1.56, this.pitch + 4 * down));
  }

  shift(across, down) {
    const [right, up] = this.axes;
    const height = (2 * this.distance) / FOCAL_LENGTH;
    this.target = along(along(this.target, -across * height, right), down * height, up);
  }
}

class Stage {
  constructor(gl, things) {
    this.gl = gl;
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.blendColor(0, 0, 0, OBSTACLE_OPACITY);
    gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);
    const names = ["position", "turn", "colour", "eye", "axes", "lens"];
    this.uniforms = Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(this.program, name)]));
    const uploaded = things.map((thing) => ({ ...thing, ...this.upload(thing) }));
    this.obstacles = uploaded.filter((thing) => thing.marked && thing.kind === "fixed");
    this.solids = uploaded.filter((thing) => !this.obstacles.includes(thing));
  }

  upload({ vertices, faces }) {
    const { gl } = this;
    const buffers = gl.createVertexArray();
    const corners = unpack(faces, Uint32Array);
    gl.bindVertexArray(buffers);
    for (const [kind, data] of [[gl.ARRAY_BUFFER, unpack(vertices, Float32Array)], [gl.ELEMENT_ARRAY_BUFFER, corners]]) {
      gl.bindBuffer(kind, gl.createBuffer());
      gl.bufferData(kind, data, gl.STATIC_DRAW);
    }
    const vertex = gl.getAttribLocation(this.program, "vertex");
    gl.enableVertexAttribArray(vertex);
    gl.vertexAttribPointer(vertex, 3, gl.FLOAT, false, 0, 0);
    return { buffers, count: corners.length };
  }

  draw(camera, time) {
    const { gl, uniforms } = this;
    const [width, height] = [gl.canvas.clientWidth, gl.canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniform3fv(uniforms.eye, camera.eye);
    gl.uniformMatrix3fv(uniforms.axes, false, camera.axes.flat());
    gl.uniform4fv(uniforms.lens, camera.lens(width / height));
    this.drawThings(this.solids, time);
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    this.drawThings(this.obstacles, time);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
  }

  drawThings(things, time) {
    const { gl, uniforms } = this;
    for (const thing of things) {
      const { position, turn } = thing.track.pose(time);
      gl.uniform3fv(uniforms.position, position);
      gl.uniform4fv(uniforms.turn, turn);
      gl.uniform3fv(uniforms.colour, thing.colour);
      gl.bindVertexArray(thing.buffers);
      gl.drawElements(gl.TRIANGLES, thing.count, gl.UNSIGNED_INT, 0);
    }
  }
}
