using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace SirGpu.Cli.Output;

/// <summary>Parquet with Snappy compression. Each block is a row group.</summary>
internal sealed class ParquetFormat : ITableFormat
{
    private const int ValuesPerGroup = 1 << 19;
    private const int FewestRowsPerGroup = 256;

    private readonly IReadOnlyList<OutputColumn> columns;
    private readonly DataField[] fields;
    private readonly ParquetWriter writer;
    private long[] integers = [];

    private ParquetFormat(Stream stream, IReadOnlyList<OutputColumn> columns)
    {
        this.columns = columns;
        fields = [.. columns.Select(column =>
            new DataField(column.Name, column.Labels is not null ? typeof(string) : column.IsInteger ? typeof(long) : typeof(double)))];
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options).GetAwaiter().GetResult();
    }

    public int RowsPerBlock => Math.Max(FewestRowsPerGroup, ValuesPerGroup / columns.Count);

    /// <summary>Not inlined, so that the Parquet library is loaded only when it is used.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static ITableFormat Create(Stream stream, IReadOnlyList<OutputColumn> columns) => new ParquetFormat(stream, columns);

    public IBlockEncoder NewEncoder() => new Encoder(this);

    public void Finish() => writer.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private void WriteGroup(double[][] values, int rows)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        for (int column = 0; column < fields.Length; column++)
        {
            WriteColumn(group, column, new ArraySegment<double>(values[column], 0, rows)).GetAwaiter().GetResult();
        }
    }

    private Task WriteColumn(ParquetRowGroupWriter group, int column, ArraySegment<double> values)
    {
        if (columns[column].Labels is { } labels)
        {
            return group.WriteAsync(fields[column], values.Select(index => labels[(int)index]).ToArray());
        }

        if (!columns[column].IsInteger)
        {
            return group.WriteAsync<double>(fields[column], (ReadOnlyMemory<double>)values);
        }

        Array.Resize(ref integers, values.Count);
        for (int row = 0; row < integers.Length; row++)
        {
            integers[row] = (long)values[row];
        }

        return group.WriteAsync<long>(fields[column], (ReadOnlyMemory<long>)integers);
    }

    /// <summary>The library encodes as it writes, so all the work is in order.</summary>
    private sealed class Encoder(ParquetFormat format) : IBlockEncoder
    {
        private double[][] values = [];
        private int count;

        public void Encode(double[][] columns, int rows) => (values, count) = (columns, rows);

        public void Emit() => format.WriteGroup(values, count);
    }
}
