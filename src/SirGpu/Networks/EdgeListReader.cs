using SirGpu.Data;
using SirGpu.Simulations;

namespace SirGpu.Networks;

/// <summary>Reads a table with a pair of node labels in each row. A row with one label is a node without contacts.</summary>
internal sealed class EdgeListReader(Table table)
{
    private static readonly (string First, string Second)[] EndNames =
    [
        ("source", "target"), ("from", "to"), ("i", "j"), ("u", "v"), ("src", "dst"), ("node1", "node2"), ("id1", "id2"), ("person1", "person2"),
        ("node a", "node b"), ("person a", "person b"), ("ego", "alter"), ("tail", "head"), ("v1", "v2"), ("from node", "to node"),
    ];

    private readonly Dictionary<string, int> nodes = [];
    private readonly List<string> labels = [];
    private readonly List<string> warnings = [.. table.Warnings];

    public static Network Read(string path, string? weightColumn)
    {
        var options = new TableOptions { Header = HeaderRow.Optional, KnownNames = [.. EndNames.SelectMany(names => new[] { names.First, names.Second })] };
        var reader = new EdgeListReader(Table.Read(path, options));
        return new Network(Path.GetFullPath(path), reader.Graph(weightColumn), reader.labels, reader.warnings, weightColumn);
    }

    private ContactGraph Graph(string? weightColumn)
    {
        int? weightsAt = weightColumn is null ? null : table.Column(weightColumn);
        (int first, int second) = EndColumns(weightsAt);
        double?[]? weights = weightsAt is { } column ? table.Numbers(column) : null;
        var edges = new EdgeList(table.RowCount, weighted: weights is not null);
        (int loops, int firstLoop) = (0, 0);
        for (int row = 0; row < table.RowCount; row++)
        {
            int from = Node(row, first);
            if (table.Span(row, second).IsEmpty)
            {
                continue;
            }

            int to = Node(row, second);
            double weight = weights is null ? 1
                : weights[row] is >= 0 and <= 1e100 and double given ? given
                : throw table.Error(row, weightsAt!.Value, "is not a weight. Give a number from 0 to 1e100.");
            if (from != to)
            {
                edges.Add(EdgeList.Pair(from, to), weight);
            }
            else if (loops++ == 0)
            {
                firstLoop = row;
            }
        }

        int listed = edges.Count;
        ContactGraph graph = edges.ToGraph(labels.Count);
        if (loops > 0)
        {
            warnings.Add($"{table.Place(firstLoop)}: a node is in contact with itself. Such rows ({loops} in all) are left out; their nodes stay.");
        }

        if (listed > edges.Count)
        {
            warnings.Add($"{table.Path}: {listed - edges.Count} row(s) repeat a pair, in either direction. Each pair is one edge{(weights is null ? "" : ", with the sum of its weights")}.");
        }

        return graph;
    }

    /// <summary>The columns with customary names, or else the first two that are not the weights.</summary>
    private (int First, int Second) EndColumns(int? weights)
    {
        int[] others = [.. Enumerable.Range(0, table.ColumnCount).Where(column => column != weights)];
        if (others.Length < 2)
        {
            throw new InputException($"{table.Path} is not an edge list. Each row needs two columns, with the labels of two nodes in contact.");
        }

        // R and pandas write row numbers under an empty name.
        int skipped = others.Length > 2 && table.Header[others[0]].Length == 0 ? 1 : 0;
        (int first, int second) = (others[skipped], others[skipped + 1]);
        foreach ((string firstName, string secondName) in EndNames)
        {
            if (table.FindColumn(firstName) is { } from && table.FindColumn(secondName) is { } to)
            {
                (first, second) = (from, to);
                break;
            }
        }

        if (weights is null && others.Length - skipped > 2)
        {
            warnings.Add($"{table.Path}: the nodes are read from columns {Names.Quote(table.Header[first])} and {Names.Quote(table.Header[second])}. Every edge counts 1, since no column of weights is named.");
        }

        return (first, second);
    }

    private int Node(int row, int column)
    {
        ReadOnlySpan<char> label = table.Span(row, column);
        if (nodes.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out int node))
        {
            return node;
        }

        if (label.IsEmpty || labels.Count == EdgeList.MaxNodes)
        {
            throw table.Error(row, column, label.IsEmpty ? "is not a node. Fill it in, or remove the row." : $"is past the limit of {EdgeList.MaxNodes} nodes. Use a smaller network.");
        }

        labels.Add(label.ToString());
        return nodes[labels[^1]] = labels.Count - 1;
    }
}
