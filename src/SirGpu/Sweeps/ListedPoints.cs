using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SirGpu.Data;
using SirGpu.Jobs;

namespace SirGpu.Sweeps;

internal sealed class ListedPoints(IReadOnlyList<string> names, double[][] columns) : Points(names, columns.FirstOrDefault()?.Length ?? 0)
{
    internal override string Description => "a list of " + string.Join(
        ", ", columns.Select((column, name) => $"{Names[name]} {Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(column.AsSpan())))}"));

    public static ListedPoints FromRows(IReadOnlyList<string> names, IEnumerable<IReadOnlyList<double>> points)
    {
        List<double>[] columns = [.. names.Select(_ => new List<double>())];
        long count = 0;
        foreach (IReadOnlyList<double> point in points)
        {
            if (++count * names.Count > JobLimits.TableValues)
            {
                throw new InputException(FormattableString.Invariant($"A list of points may hold {JobLimits.TableValues:N0} values. Use a grid or a design."));
            }

            if (point.Count != names.Count || !point.All(double.IsFinite))
            {
                throw new InputException($"Point {count} must have a finite value for each of {string.Join(", ", names)}.");
            }

            for (int name = 0; name < names.Count; name++)
            {
                columns[name].Add(point[name]);
            }
        }

        Require.That(count > 0, $"The list of points is empty.");
        return new(names, [.. columns.Select(column => column.ToArray())]);
    }

    public static ListedPoints FromFile(string path)
    {
        var table = Table.Read(path);

        // Spreadsheets leave empty columns, and R and pandas write their row numbers under no name.
        int[] named = [.. Enumerable.Range(0, table.ColumnCount).Where(column => table.Header[column].Length > 0)];
        IEnumerable<string> unnamed = Enumerable.Range(0, table.ColumnCount).Except(named).Where(column => !table.Span(0, column).IsEmpty)
            .Select(column => $"{table.HeaderPlace}: column {column + 1} has no name, and is left out.");
        return new([.. named.Select(column => table.Header[column])], [.. named.Select(table.RequiredNumbers)]) { Warnings = [.. table.Warnings, .. unnamed] };
    }

    internal override void Fill(int name, long firstPoint, Span<double> values, ulong seed) =>
        columns[name].AsSpan((int)firstPoint, values.Length).CopyTo(values);
}
