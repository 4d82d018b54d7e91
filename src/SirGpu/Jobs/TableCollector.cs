namespace SirGpu.Jobs;

/// <summary>A sink that keeps its rows, as one table.</summary>
internal sealed class TableCollector
{
    private readonly IReadOnlyList<string> names;
    private readonly double[][] columns;
    private readonly long expectedRows;
    private int rows;

    /// <param name="names">The columns.</param>
    /// <param name="expectedRows">How many rows are to come.</param>
    /// <param name="remedy">What to do if that is too many to hold.</param>
    public TableCollector(IReadOnlyList<string> names, long expectedRows, string remedy)
    {
        CheckSize(expectedRows, names.Count, remedy);
        (this.names, this.expectedRows) = (names, expectedRows);
        columns = [.. names.Select(_ => Array.Empty<double>())];
    }

    public ResultTable Table => new(names, columns, rows);

    public static void CheckSize(long rows, long columns, string remedy) => Require.That(
        (double)rows * columns <= JobLimits.TableValues,
        $"A table of {rows:N0} rows and {columns:N0} columns is over the limit of {JobLimits.TableValues:N0} values in memory. {remedy}");

    public void Add(ResultTable block)
    {
        int needed = rows + block.RowCount;
        for (int column = 0; column < columns.Length; column++)
        {
            if (needed > columns[column].Length)
            {
                Array.Resize(ref columns[column], (int)Math.Max(needed, Math.Min(expectedRows, 4L * needed)));
            }

            block.Column(column).CopyTo(columns[column].AsSpan(rows));
        }

        rows = needed;
    }
}
