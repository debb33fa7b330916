// The graph: Cytoscape paints it, and this keeps it in step with the page, the pointer and the keyboard.
import cytoscape, { type Core, type EventObject } from 'cytoscape';
import { angleOf, boundsOf, cheapest, distance } from '../../draw/geometry.js';
import type { Point, Scene } from '../../draw/scene.js';
import { boostAt, elementsOf, type Picture, STYLE, targetOf } from './elements.js';
import type { Selection } from './store.js';

const MARGIN_PX = 26;
const MAX_FIT_ZOOM = 1.45;
const MAX_STRETCH = 1.5;
const ZOOM_STEP = 1.35;
const PAN_STEP_PX = 80;
/** A thin line is hard to hit, so a click this near to one counts. */
const NEAR_PX = 12;
const ARROWS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export class Graph {
  private readonly cy: Core;
  private picture: Picture | undefined;
  private boost = 1;
  /** A wide network is spread downwards to fill the window. That only ever moves labels apart. */
  private stretch = 1;
  /** Until the user pans or zooms, the whole network stays in view. */
  private fitted = true;
  private painted = new Map<string, string>();

  constructor(
    container: HTMLElement,
    private readonly onSelect: (selection: Selection | undefined, byPointer: boolean) => void,
  ) {
    const settings = { autoungrabify: true, autounselectify: true, boxSelectionEnabled: false };
    this.cy = cytoscape({ container, style: STYLE, minZoom: 0.04, maxZoom: 3, ...settings });
    const pickedBy = ({ target, position }: EventObject): Selection | undefined =>
      target === this.cy ? this.linkNear(position) : ((target as Core).data('picks') as Selection);
    this.cy.on('tap', (event) => onSelect(pickedBy(event), true));
    this.cy.on('mousemove', (event) => container.classList.toggle('pointing', Boolean(pickedBy(event))));
    this.cy.on('dragpan scrollzoom pinchzoom', () => (this.fitted = false));
    this.cy.on('zoom', () => {
      if (boostAt(this.cy.zoom()) !== this.boost) this.paint();
    });
    // Cytoscape remembers where its container is, and a bar above may have grown or gone since.
    container.addEventListener('pointerdown', () => this.cy.resize(), true);
    container.addEventListener('keydown', (event) => this.press(event));
    new ResizeObserver(() => {
      this.cy.resize();
      if (this.fitted) this.fit();
    }).observe(container);
  }

  show(picture: Picture): void {
    const first = !this.picture;
    this.picture = picture;
    this.paint();
    if (first) this.fit();
  }

  /** For another network, whose elements may have the same IDs. */
  clear(): void {
    this.cy.elements().remove();
    this.painted.clear();
    this.picture = undefined;
  }

  /** Where a point of the scene is in the container. */
  toScreen({ x, y }: Point): Point {
    const [zoom, pan] = [this.cy.zoom(), this.cy.pan()];
    return { x: x * zoom + pan.x, y: y * this.stretch * zoom + pan.y };
  }

  onMove(listener: () => void): void {
    this.cy.on('viewport', listener);
  }

  fit(): void {
    const { cy } = this;
    this.fitted = true;
    if (!this.picture?.scene.nodes.length || cy.width() <= 2 * MARGIN_PX) return;
    const { nodes, wires } = this.picture.scene;
    const { width, height } = boundsOf([...nodes, ...wires.flatMap(({ ports }) => ports)]);
    const [across, down] = [(cy.width() - 2 * MARGIN_PX) / width, (cy.height() - 2 * MARGIN_PX) / height];
    const zoom = Math.min(MAX_FIT_ZOOM, across, down);
    this.stretch = Math.min(MAX_STRETCH, down / zoom);
    cy.zoom(zoom);
    this.paint();
    cy.center();
  }

  zoom(steps: number): void {
    const { cy } = this;
    this.fitted = false;
    const renderedPosition = { x: cy.width() / 2, y: cy.height() / 2 };
    cy.zoom({ level: cy.zoom() * ZOOM_STEP ** steps, renderedPosition });
  }

  private paint(): void {
    if (!this.picture) return;
    const { cy } = this;
    this.boost = boostAt(cy.zoom());
    const elements = elementsOf(
      { ...this.picture, scene: stretched(this.picture.scene, this.stretch) },
      this.boost,
    );
    const before = this.painted;
    this.painted = new Map(elements.map((element) => [element.data.id!, JSON.stringify(element)]));
    cy.batch(() => {
      for (const id of before.keys()) if (!this.painted.has(id)) cy.getElementById(id).remove();
      cy.add(elements.filter(({ data }) => !before.has(data.id!)));
      for (const { data, position } of elements) {
        if (!before.has(data.id!) || before.get(data.id!) === this.painted.get(data.id!)) continue;
        const element = cy.getElementById(data.id!).data(data);
        if (position) element.position(position);
      }
    });
  }

  private linkNear(point: Point): Selection | undefined {
    const edges = this.cy.edges().toArray();
    if (edges.length === 0) return undefined;
    const [edge, away] = cheapest(edges, (candidate) => {
      const [a, b] = [candidate.source().position(), candidate.target().position()];
      const turn = angleOf(a, point) - angleOf(a, b);
      const ahead = distance(a, point) * Math.cos(turn);
      return ahead < 0 || ahead > distance(a, b) ? Infinity : Math.abs(distance(a, point) * Math.sin(turn));
    });
    return away * this.cy.zoom() <= NEAR_PX ? (edge.data('picks') as Selection) : undefined;
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow && event.shiftKey) {
      this.fitted = false;
      this.cy.panBy({ x: -arrow.x * PAN_STEP_PX, y: -arrow.y * PAN_STEP_PX });
    } else if (arrow) this.move(arrow);
    else if (event.key === '+' || event.key === '=') this.zoom(1);
    else if (event.key === '-') this.zoom(-1);
    else if (event.key === '0') this.fit();
    else return;
    event.preventDefault();
  }

  /** Selects the nearest thing in a direction, or the root to begin with. */
  private move(arrow: Point): void {
    const { selection } = this.picture!;
    const scene = stretched(this.picture!.scene, this.stretch);
    const cables = scene.wires.filter(({ ports }) => ports.length === 2);
    const stops: [Selection, Point][] = [
      ...scene.nodes.map((node): [Selection, Point] => [targetOf(node), node]),
      ...cables.map(({ link, labelAt }): [Selection, Point] => [{ kind: 'link', name: link }, labelAt]),
    ];
    const here = stops.find(([{ kind, name }]) => kind === selection?.kind && name === selection.name)?.[1];
    const [[next, at], penalty] = cheapest(stops, ([, point]) => {
      if (!here) return point === scene.nodes.find(({ look }) => look === 'root') ? 0 : 1;
      const ahead = (point.x - here.x) * arrow.x + (point.y - here.y) * arrow.y;
      return ahead > 1 ? distance(here, point) ** 3 / ahead ** 2 : Infinity;
    });
    if (penalty === Infinity) return;
    this.onSelect(next, false);
    const { x1, x2, y1, y2 } = this.cy.extent();
    if (at.x > x1 && at.x < x2 && at.y > y1 && at.y < y2) return;
    const zoom = this.cy.zoom();
    this.cy.panBy({ x: ((x1 + x2) / 2 - at.x) * zoom, y: ((y1 + y2) / 2 - at.y) * zoom });
  }
}

function stretched(scene: Scene, factor: number): Scene {
  const move = <T extends Point>(thing: T): T => ({ ...thing, y: thing.y * factor });
  const wires = scene.wires.map((wire) => ({
    ...wire,
    ports: wire.ports.map(move),
    labelAt: move(wire.labelAt),
  }));
  return { ...scene, nodes: scene.nodes.map(move), wires };
}
