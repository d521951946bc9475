// What the modules use of the libraries that Dash puts on the page.
interface Window {
  Plotly: {
    toImage(figure: object, options: object): Promise<string>;
    Fx: { hover(plot: Element, points: object[], subplot: string): void; unhover(plot: Element): void };
  };
  dash_clientside: { set_props(id: object, props: object): void };
}
