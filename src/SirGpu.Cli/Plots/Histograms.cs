namespace SirGpu.Cli.Plots;

/// <summary>The distribution of each measure over an ensemble's runs, gathered in constant memory.</summary>
internal sealed class Histograms(string title, IReadOnlyList<string> measures)
{
    private readonly Histogram[] histograms = [.. measures.Select(_ => new Histogram())];

    public void Add(int measure, ReadOnlySpan<double> values) => histograms[measure].Add(values);

    public Figure ToFigure()
    {
        long failed = histograms.Select(histogram => histogram.Failed).DefaultIfEmpty().Max();
        return new Figure(title, measures.Count, PanelOf, failed > 0 ? [FormattableString.Invariant($"Runs without a value: {failed:N0}.")] : []);
    }

    private Panel PanelOf(int measure)
    {
        Histogram histogram = histograms[measure];
        return new Panel(
            new Axis(measures[measure]),
            new Axis("share of runs (%)") { IncludesZero = true },
            [.. histogram.Bars().Select(bar => new Box(bar.Left, bar.Right, 0, 100.0 * bar.Count / histogram.Count, Pen.Of(0)))]);
    }
}
