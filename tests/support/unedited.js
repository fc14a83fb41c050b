// Loaded ahead of ts-node in a copy of the project. No test of a lesson edits the layer or the
// explainer, so those need not be compiled again at each start.
const Module = require("node:module");
const { dirname } = require("node:path");
const { compiled } = require("./compiled.js");

const UNEDITED = /[\\/]src[\\/](http|app[\\/]explainer)[\\/].*\.ts$/;

const { load } = Module.prototype;
Module.prototype.load = function (filename) {
  if (!UNEDITED.test(filename)) return load.call(this, filename);
  Object.assign(this, { filename, paths: Module._nodeModulePaths(dirname(filename)) });
  this._compile(compiled(filename), filename);
  this.loaded = true;
};
