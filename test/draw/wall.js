/** A screen on a wall: it is drawn when it asks to be, and time passes in seconds. */
const { readSettings } = require('../../dist/core/base/settings');
const { Screen } = require('../../dist/core/draw/screen');
const { DRAW_SETTINGS } = require('../../dist/core/draw/spec');

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const NOON = Date.UTC(2025, 0, 1, 12);

const times = (count, item) => Array(count).fill(item);

class Wall {
  nowMs = NOON;
  events = [];
  /** The seconds at which it asked to be drawn. */
  wakes = [];

  constructor(saved = {}) {
    this.settings = readSettings(DRAW_SETTINGS, saved);
    this.screen = new Screen(this.settings, this.settings.layout);
  }

  get picture() {
    return this.screen.draw(this.nowMs).picture;
  }

  get olds() {
    return this.events.filter(({ event }) => event === 'old').map(({ payload }) => payload);
  }

  send(payload, retain = false, topic = 't') {
    this.events.push(...this.screen.take({ topic, payload, retain }, this.nowMs));
    this.advance();
    return this;
  }

  wait(seconds) {
    const endMs = this.nowMs + Math.round(1000 * seconds);
    for (let dueMs = this.advance(); dueMs <= endMs; dueMs = this.advance()) {
      this.nowMs = dueMs;
      this.wakes.push((dueMs - NOON) / 1000);
    }
    this.nowMs = endMs;
    return this;
  }

  /** Waits for an `old` event, for up to 30 days. */
  secondsToOld() {
    const fromMs = this.nowMs;
    const { length } = this.olds;
    for (let dueMs = this.advance(); this.olds.length === length; dueMs = this.advance()) {
      if (dueMs > fromMs + 30_000 * DAY) return Infinity;
      this.nowMs = dueMs;
    }
    return (this.nowMs - fromMs) / 1000;
  }

  /** @param edit Changes each stored series. */
  restart(edit = () => {}) {
    const stored = JSON.parse(JSON.stringify(this.screen.save()));
    stored.readings.forEach(edit);
    this.screen = new Screen(this.settings, this.settings.layout);
    this.screen.restore(stored);
    return this;
  }

  advance() {
    const { events, nextChangeMs } = this.screen.advance(this.nowMs);
    this.events.push(...events);
    return nextChangeMs;
  }
}

module.exports = { DAY, HOUR, MINUTE, Wall, times };
