// What the modules use of the libraries that Dash puts on the page.
interface Window {
  Plotly: {
    toImage(figure: object, options: object): Promise<string>;
    react(
      element: Element,
      data: object[],
      layout: object,
      config: object,
    ): Promise<import("./frame/plots.mjs").Plot>;
    relayout(element: Element, changes: object): Promise<unknown>;
    purge(element: Element): void;
    Fx: { hover(plot: Element, points: object[], subplot: string): void; unhover(plot: Element): void };
  };
  dash_clientside: { set_props(id: object, props: object): void };
}
