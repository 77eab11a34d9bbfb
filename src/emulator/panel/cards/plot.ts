import { html, type TemplateResult } from 'lit';
import { interval } from 'rxjs';
import uPlot from 'uplot';
import type { Member } from '../editors/members.js';
import { inputs, PanelElement } from '../element.js';
import { valuesOf } from '../state/values.js';
import { HISTORY_SECONDS, Samples } from './samples.js';

const HEIGHT = 120;
const REDRAW_MS = 100;
const MIN_SECONDS = 10;

const now = (): number => performance.now() / 1000;

function tickText(value: number): string {
  return value.toLocaleString('en', {
    notation: Math.abs(value) < 1e5 ? 'standard' : 'compact',
    maximumSignificantDigits: 7,
  });
}

/** A canvas takes no CSS, so colours are looked up at each drawing, and follow the theme. */
function chartOptions(element: HTMLElement): uPlot.Options {
  const axis: uPlot.Axis = {
    stroke: () => getComputedStyle(element).color,
    font: '10px system-ui, sans-serif',
    grid: { stroke: '#8882', width: 1 },
    ticks: { show: false },
  };
  return {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [10, 16, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: (_, min) => [Math.max(-HISTORY_SECONDS, Math.min(min, -MIN_SECONDS)), 0] } },
    axes: [
      { ...axis, size: 24, values: (_, ticks) => ticks.map((tick) => (tick === 0 ? 'now' : `${tick} s`)) },
      {
        ...axis,
        space: 24,
        values: (_, ticks) => ticks.map(tickText),
        size: (_, texts) => 16 + 6.5 * Math.max(3, ...(texts ?? []).map((text) => text.length)),
      },
    ],
    series: [
      {},
      {
        stroke: () => getComputedStyle(element).accentColor,
        fill: '#5b82f022',
        width: 1.5,
        paths: uPlot.paths.stepped!({ align: 1 }),
        points: { show: false },
      },
    ],
  };
}

/** A numeric property over the last minute. */
export class Plot extends PanelElement {
  static override properties = inputs('member');
  declare member: Member;
  private readonly samples = new Samples();

  protected override render(): TemplateResult {
    return html`<div class="plot" role="img" aria-label="Plot of ${this.member.label}"></div>`;
  }

  protected override updated(): void {
    const { object, member } = this.member;
    this.keepSubscribed([object, member], () => {
      const element = this.querySelector<HTMLElement>('.plot')!;
      const chart = new uPlot(chartOptions(element), [[], []], element);
      const add = (value: unknown): void => this.samples.add(now(), Number(value ?? NaN));
      const subscription = interval(REDRAW_MS).subscribe(() => this.draw(chart, element.clientWidth));
      // NaN leaves a gap in the plot for the time without a connection.
      subscription.add(valuesOf(object, member).subscribe({ next: add, complete: () => add(NaN) }));
      subscription.add(() => chart.destroy());
      return subscription;
    });
  }

  private draw(chart: uPlot, width: number): void {
    if (width === 0 || document.hidden || this.closest('fieldset:disabled') !== null) return;
    if (width !== chart.width) chart.setSize({ width, height: HEIGHT });
    chart.setData(this.samples.series(now()));
  }
}
