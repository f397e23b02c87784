/** Follows every page's readings into and out of alarm and old age, and tells of each change. */
import { kindOf, type LayoutPage, type Widget } from './layout';
import { ageOf, type OldAfter } from './readings/age';
import { type Binding, propertyOf, queryOf } from './readings/binding';
import type { AlarmSide, Readings, Series } from './readings/readings';
import { type Scalar, scalarOf } from './readings/values';
import { oldAfterOf, type Page } from './render';
import { bindingsOf, sourcesOf } from './sources';
import { isAlarm, numberOf, verdictOf } from './widgets/widget';

/** A message for output 2. */
export interface DrawEvent {
  event: 'alarm' | 'old' | 'select';
  topic: string;
  /** True at the start of an alarm or of old age, and false at its end. Of `select`: the item. */
  payload: Scalar;
  property?: string;
  /** The sensor among those that share the topic. */
  where?: string;
  value?: Scalar;
  side?: AlarmSide;
  label?: string;
  /** The page's name. It is not `page`, which would turn the pages of the node that gets it. */
  pageName?: string;
  /** The labels from a menu's top level down to the item. */
  path?: string[];
  /** It ended since the reading was forgotten, and not since it is well. */
  forgotten?: true;
}

interface Rule {
  key: string;
  widget: Widget;
  page: LayoutPage;
}

/** The widgets that share a binding. */
interface Watched {
  binding: Binding;
  rules: Rule[];
  limits: Set<OldAfter>;
}

/** A series that can grow old. */
interface Ageing {
  series: Series;
  /** Every "Old after" that a widget gives it. */
  limits: Set<OldAfter>;
  /** Its serial when it was last looked at, and when it then was to grow old. */
  serial?: number;
  dueMs: number;
}

function eventOf(event: 'alarm' | 'old', series: Series, payload: boolean): DrawEvent {
  const { topic, path, tag, value } = series;
  const where = tag === '' ? {} : { where: tag };
  return { event, topic, payload, property: propertyOf(path), ...where, value: scalarOf(value) };
}

export class Watch {
  /** Those that are in alarm, the earliest first. */
  readonly alarming = new Set<Series>();
  private events: DrawEvent[] = [];
  private watched: Watched[] = [];
  private ageing?: { revision: number; tiled: Series[]; all: Ageing[] };

  constructor(
    private readonly readings: Readings,
    private readonly settings: Page,
  ) {}

  get bindings(): Binding[] {
    return this.watched.map(({ binding }) => binding);
  }

  /** Judges every reading by these pages' limits from now on. */
  follow(pages: LayoutPage[]): void {
    const watched = new Map<string, Watched>();
    for (const page of pages) {
      for (const widget of page.widgets) {
        const { main, rule: key } = sourcesOf(widget);
        for (const binding of bindingsOf(widget)) {
          const one = watched.get(queryOf(binding).key) ?? {
            binding,
            rules: [],
            limits: new Set(),
          };
          watched.set(queryOf(binding).key, one);
          one.limits.add(oldAfterOf(this.settings, widget));
          const isNew = !one.rules.some((rule) => rule.key === key && rule.page === page);
          if (binding === main && key !== '' && isNew) one.rules.push({ key, widget, page });
        }
      }
    }
    this.watched = [...watched.values()];
    this.ageing = undefined;
    for (const series of this.readings.all()) this.judge(series);
  }

  /** A reading that cannot be read, or that may be an old one, ends no alarm. */
  judge(series: Series): void {
    const alarms: Record<string, AlarmSide> = {};
    let passed: Rule | undefined;
    let watching: Rule | undefined;
    for (const { rule, isAlone } of this.rulesOf(series)) {
      const { key, widget } = rule;
      const held = series.alarms?.[key];
      const { judge } = kindOf(widget);
      const own = judge
        ? judge(widget, series, held, isAlone)
        : verdictOf(widget, series.value, held);
      const verdict = held && (own === null || series.isAgeUnknown) ? held : own;
      if (held) watching ??= rule;
      if (!isAlarm(verdict)) continue;
      alarms[key] = verdict;
      passed ??= rule;
    }
    const wasAlarm = series.alarms !== undefined;
    series.alarms = passed && alarms;
    if (passed) this.alarming.add(series);
    else this.alarming.delete(series);
    if (wasAlarm === (passed !== undefined)) return;

    const event = eventOf('alarm', series, !wasAlarm);
    const { widget, page } = passed ?? watching ?? {};
    if (widget) event.value = numberOf(widget, series.value) ?? event.value;
    if (passed) event.side = alarms[passed.key];
    if (widget?.label) event.label = widget.label;
    if (page?.name) event.pageName = page.name;
    this.events.push(event);
  }

  /** The pages whose limits a series has passed. */
  pagesInAlarm(series: Series): LayoutPage[] {
    const rules = this.rulesOf(series).filter(({ rule }) => series.alarms?.[rule.key]);
    return rules.map(({ rule }) => rule.page);
  }

  /**
   * Tells of the readings that have grown old or fresh, and returns when the next grows old.
   * @param tiled The series that automatic tiles stand for.
   */
  age(nowMs: number, tiled: Series[]): number {
    let dueMs = Infinity;
    for (const one of this.ageingOf(tiled)) {
      if (one.serial !== one.series.serial || nowMs >= one.dueMs) this.lookAt(one, nowMs);
      dueMs = Math.min(dueMs, one.dueMs);
    }
    return dueMs;
  }

  forget(series: Series): void {
    if (series.alarms) this.events.push({ ...eventOf('alarm', series, false), forgotten: true });
    this.alarming.delete(series);
    this.readings.remove(series);
  }

  tell(event: DrawEvent): void {
    this.events.push(event);
  }

  /** Each is given once. */
  takeEvents(): DrawEvent[] {
    return this.events.splice(0);
  }

  private rulesOf(series: Series): { rule: Rule; isAlone: boolean }[] {
    return this.watched.flatMap(({ binding, rules }) => {
      const matched = rules.length > 0 ? this.readings.matching(binding).series : [];
      if (!matched.includes(series)) return [];
      return rules.map((rule) => ({ rule, isAlone: matched.length === 1 }));
    });
  }

  private lookAt(one: Ageing, nowMs: number): void {
    const { series, limits } = one;
    const ages = [...limits].map((oldAfter) => ageOf(series, oldAfter, nowMs));
    const oldAtMs = Math.min(...ages.map((age) => age.oldAtMs));
    one.serial = series.serial;
    one.dueMs = oldAtMs > nowMs ? oldAtMs : Infinity;
    // An old reading is not fresh again while it has any mark.
    const isOld = oldAtMs <= nowMs || (series.isOld === true && ages.some(({ mark }) => mark));
    if (isOld !== (series.isOld ?? false)) this.events.push(eventOf('old', series, isOld));
    series.isOld = isOld || undefined;
  }

  private ageingOf(tiled: Series[]): Ageing[] {
    const { revision } = this.readings;
    if (this.ageing?.revision === revision && this.ageing.tiled === tiled) return this.ageing.all;
    const found = new Map<Series, Ageing>();
    const add = (all: Series[], oldAfter: OldAfter): void => {
      for (const series of oldAfter === Infinity ? [] : all) {
        const one = found.get(series) ?? { series, limits: new Set(), dueMs: Infinity };
        found.set(series, one);
        one.limits.add(oldAfter);
      }
    };
    add(tiled, oldAfterOf(this.settings));
    for (const { binding, limits } of this.watched)
      for (const oldAfter of limits) add(this.readings.matching(binding).series, oldAfter);
    this.ageing = { revision, tiled, all: [...found.values()] };
    return this.ageing.all;
  }
}
