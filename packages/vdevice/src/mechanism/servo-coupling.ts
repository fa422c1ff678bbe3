// A loop that is closed on the carriage: it takes up backlash by itself, and makes up what it was held back.
import { snapped } from './carriage.js';
import type { Chase } from './chase.js';
import type { Coupling, Gears, Hold } from './coupling.js';
import type { Overreach } from './motor-ceilings.js';

const FAR = Number.POSITIVE_INFINITY;

export class ServoCoupling implements Coupling {
  slope = 0;
  readonly takesUpPlay = false;
  readonly slack = 0;
  readonly stalled = false;
  demand = 0;

  /**
   * With no `chase` the motor has no ceilings, and catches up at once. One that does not `hold` its position, as in
   * torque mode, owes nothing once it has been held or has come to rest.
   */
  constructor(
    private readonly gears: Gears,
    private readonly chase: Chase | undefined,
    private readonly holds: boolean,
  ) {
    this.demand = gears.carriage.position;
  }

  carriageAt(count: number): number {
    const { carriage, counter } = this.gears;
    if (this.chase?.shaft.trajectory) return this.chase.shaft.positionNow;
    return carriage.withinStops(snapped(carriage.position + (count - counter.position) * this.slope));
  }

  lostAt(count: number): number {
    const { counter, expected, ratio } = this.gears;
    return expected + (count - counter.position) * ratio - this.carriageAt(count);
  }

  advance(): void {
    const { chase } = this;
    const { counter, carriage } = this.gears;
    if (chase)
      chase.velocity = chase.shaft.trajectory ? chase.shaft.state.velocity : counter.state.velocity * this.slope;
    if (counter.trajectory) this.turn(counter.advance());
    if (!chase?.shaft.trajectory) return;
    chase.shaft.advance();
    carriage.moveTo(chase.hasMet ? this.demand : chase.shaft.position);
  }

  stepTo(count: number): void {
    const { counter } = this.gears;
    this.turn(count - counter.position);
    counter.position = count;
  }

  setJammed(jammed: boolean): void {
    const { counter, carriage } = this.gears;
    const part = counter.position - counter.stepsMade;
    this.turn(-part);
    carriage.jammed = jammed;
    this.disturbed();
    this.turn(part);
  }

  disturbed(): void {
    if (!this.holds) this.demand = this.gears.carriage.position;
    this.turn(0);
  }

  rested(): void {
    if (this.holds) return;
    this.demand = this.gears.carriage.position;
    this.chase?.stop();
  }

  engage(turning: number, overreach: Overreach | undefined): Hold | undefined {
    const { chase } = this;
    const { carriage, ceilings, ratio } = this.gears;
    if (Math.abs(this.demand - carriage.position) < 1e-6) this.demand = carriage.position;
    const isLevel = this.demand === carriage.position;
    const overshoots = turning === 0 && chase?.shaft.trajectory !== undefined && chase.velocity !== 0;
    chase?.stop();
    this.slope = 0;
    if (ceilings.lacksCurrent) return turning === 0 ? undefined : 'stall';
    if (chase && (!isLevel || overreach || overshoots)) return chase.plan(this.demand, ratio, ceilings.inSteps);
    if (turning === 0) return undefined;
    const hold = carriage.obstacle(turning) ?? (isLevel ? undefined : 'stop');
    if (!hold) this.slope = ratio;
    return hold;
  }

  stepsToChange(turning: number): number {
    const { carriage } = this.gears;
    if (this.slope !== 0) return carriage.distanceToEdge(turning > 0);
    const toDemand = (carriage.position - this.demand) * Math.sign(turning);
    return toDemand > 0 && !carriage.jammed && !this.chase?.shaft.trajectory ? toDemand : FAR;
  }

  private turn(counts: number): void {
    const { gears, chase } = this;
    const { carriage } = gears;
    const steps = counts * gears.ratio;
    const isCoupled = !chase || (!chase.shaft.trajectory && this.demand === carriage.position);
    gears.expected += steps;
    this.demand = snapped(this.demand + steps);
    if (isCoupled && !gears.ceilings.lacksCurrent) carriage.moveTo(this.demand);
  }
}
