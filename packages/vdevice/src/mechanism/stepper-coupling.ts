// An open loop: the carriage follows through its backlash, and steps that it cannot follow are lost for good.
import { snapped } from './carriage.js';
import type { Coupling, Gears, Hold } from './coupling.js';
import type { Overreach } from './motor-ceilings.js';

const FAR = Number.POSITIVE_INFINITY;

export class StepperCoupling implements Coupling {
  slope = 0;
  takesUpPlay = false;
  slack = 0;
  stalled = false;
  // A segment may end between two steps. If the second is never made, what that part of it did is taken back.
  private partCounts = 0;
  private partMoved = 0;
  private partPlay = 0;
  private partExpected = 0;

  constructor(private readonly gears: Gears) {}

  get demand(): number {
    return this.gears.carriage.position;
  }

  carriageAt(count: number): number {
    const { carriage, counter } = this.gears;
    const counts = count - counter.position;
    const moved = this.isLastWholeStep(counts) ? -this.partMoved : this.pastSlack(counts * this.slope);
    return carriage.withinStops(snapped(carriage.position + moved));
  }

  lostAt(count: number): number {
    const { counter, expected, ratio } = this.gears;
    const counts = count - counter.position;
    const turned = this.isLastWholeStep(counts)
      ? -this.partExpected
      : this.pastSlack(counts * (this.takesUpPlay ? this.slope : ratio));
    return expected + turned - this.carriageAt(count);
  }

  advance(): void {
    const { counter } = this.gears;
    if (!counter.trajectory) return;
    this.follow(counter.advance());
    if (this.slack !== 0) this.slack = Math.sign(this.slack) * this.playAhead(this.slack) + 0;
  }

  stepTo(count: number): void {
    const { counter } = this.gears;
    if (count === counter.position) return;
    const counts = count - counter.position + this.takeBack();
    counter.position = count;
    this.follow(counts);
  }

  setJammed(jammed: boolean): void {
    const part = this.backToWholeStep();
    this.gears.carriage.jammed = jammed;
    this.turnPart(part);
  }

  disturbed(): void {}

  rested(): void {
    if (this.stalled) this.setStalled(false);
  }

  engage(turning: number, overreach: Overreach | undefined, isGauged: boolean): Hold | undefined {
    if (overreach) this.setStalled(true);
    const play = this.stalled ? 0 : this.playAhead(turning);
    this.slope = 0;
    this.slack = 0;
    this.takesUpPlay = play > 0;
    if (turning === 0) return undefined;
    const hold = this.stalled ? 'stall' : this.gears.carriage.obstacle(turning);
    if (play > 0 && (hold || isGauged)) return undefined;
    if (hold) return hold;
    this.slope = this.gears.ratio;
    this.slack = turning > 0 ? play : 0 - play;
    return undefined;
  }

  stepsToChange(turning: number): number {
    if (this.slope !== 0) return Math.abs(this.slack) + this.gears.carriage.distanceToEdge(turning > 0);
    return this.takesUpPlay ? this.playAhead(turning) : FAR;
  }

  /** What the carriage does of steps that the motor turns in the present segment. */
  private pastSlack(steps: number): number {
    const { slack } = this;
    return slack === 0 ? steps : slack > 0 ? Math.max(0, steps - slack) : Math.min(0, steps - slack);
  }

  private isLastWholeStep(counts: number): boolean {
    return counts !== 0 && Math.abs(counts + this.partCounts) < 1e-6;
  }

  private playAhead(turning: number): number {
    const { play, backlash } = this.gears;
    return turning > 0 ? play : turning < 0 ? backlash - play : 0;
  }

  private setStalled(stalled: boolean): void {
    const part = this.backToWholeStep();
    this.stalled = stalled;
    this.turnPart(part);
  }

  /** The counter has come by `counts` to where it is. */
  private follow(counts: number): void {
    const { counter } = this.gears;
    const part = counter.position - counter.stepsMade;
    if (Math.abs(counts) < Math.abs(part)) {
      this.turnPart(counts);
      return;
    }
    this.turn(counts - part);
    this.forgetPart();
    this.turnPart(part);
  }

  private turn(counts: number): void {
    const { gears } = this;
    let steps = counts * gears.ratio;
    const play = this.stalled ? 0 : this.playAhead(steps);
    if (play > 0) {
      const taken = Math.abs(steps) > play - 1e-6 ? Math.sign(steps) * play : steps;
      gears.play = snapped(gears.play - taken);
      steps -= taken;
    }
    gears.expected += steps;
    if (!this.stalled) gears.carriage.moveTo(gears.carriage.position + steps);
  }

  private turnPart(counts: number): void {
    if (counts === 0) return;
    const { gears } = this;
    const { play, expected } = gears;
    const { position } = gears.carriage;
    this.turn(counts);
    this.partCounts += counts;
    this.partMoved += gears.carriage.position - position;
    this.partPlay += gears.play - play;
    this.partExpected += gears.expected - expected;
  }

  /** Returns the counts that it has taken back. */
  private takeBack(): number {
    const { gears, partCounts } = this;
    const { carriage } = gears;
    carriage.position = carriage.withinStops(snapped(carriage.position - this.partMoved));
    gears.play = snapped(gears.play - this.partPlay);
    gears.expected -= this.partExpected;
    this.forgetPart();
    return partCounts;
  }

  private forgetPart(): void {
    this.partCounts = 0;
    this.partMoved = 0;
    this.partPlay = 0;
    this.partExpected = 0;
  }

  /** A carriage is held and let go between two steps. Returns the part of a step that is to be turned again. */
  private backToWholeStep(): number {
    const { counter } = this.gears;
    const part = counter.position - counter.stepsMade;
    this.turn(this.takeBack() - part);
    return part;
  }
}
