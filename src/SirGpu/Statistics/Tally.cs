namespace SirGpu.Statistics;

/// <summary>Statistics of many cells, the same to the last bit however the values are ordered or split.</summary>
internal sealed class Tally
{
    /// <summary>An empty tally with the same cells, for another thread.</summary>
    public Tally NewEmpty() => throw new NotImplementedException();

    /// <summary>Adds finite values to a cell.</summary>
    public void Add(int cell, ReadOnlySpan<double> values) => throw new NotImplementedException();

    public void Merge(Tally other) => throw new NotImplementedException();
}
