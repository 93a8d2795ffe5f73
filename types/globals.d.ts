// What the checked scripts use of Plotly and of the server's answers.

type Figure = { data: Record<string, any>[]; layout: Record<string, any> };

type Chart = {
  title: string;
  caption: string;
  height: number;
  traces: Figure["data"];
  layout: Figure["layout"];
};

interface Window {
  Plotly: {
    toImage(
      figure: Figure,
      options: { format: "svg" | "png"; width: number; height: number },
    ): Promise<string>;
  };
}
