namespace SirGpu.Tests.Networks;

public sealed class EdgeListTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("7,3\n3,9", "7 3 9")]
    [InlineData("a,b\n7,3\n3,9", "7 3 9")]
    [InlineData("# a path\n7 3\n3 9", "7 3 9")]
    [InlineData("ann\tbo\nbo\tcy", "ann bo cy")]
    [InlineData("Source,Target\nann,bo\nbo,cy", "ann bo cy")]
    [InlineData("\"\",\"a\",\"b\"\n\"1\",7,3\n\"2\",3,9", "7 3 9")]
    [InlineData("i,j\n7,1e+05\n100000,9.0", "7 100000 9")]
    [InlineData("i,j\n007,7\n7,123456789012", "007 7 123456789012")]
    [InlineData("time,i,j\n20,7,3\n40,3,9", "7 3 9")]
    [InlineData("from,to\nann,Özil\nO\u0308zil,cy", "ann Özil cy")]
    public void A_path_of_three_nodes_is_read_with_or_without_a_header(string table, string labels)
    {
        Network network = Load(table);

        Assert.Equal(labels.Split(' '), network.Labels);
        Assert.Equal([0, 1, 3, 4], network.Graph.Starts);
        Assert.Equal([1, 0, 2, 1], network.Graph.Contacts);
        Assert.Null(network.Graph.Weights);
    }

    [Fact]
    public void Repeats_are_merged_and_loops_left_out_and_both_are_reported()
    {
        Network network = Load("from,to,w\na,b,1\nb,a,2\nc,c,5\na,b,0.5\nd,,", "w");

        Assert.Equal((4, 1), (network.Nodes, network.Edges));
        Assert.Equal([3.5, 3.5], network.Graph.Weights!);
        Assert.Collection(
            network.Warnings,
            loops => Assert.Contains("edges.csv:4", loops),
            loners => Assert.Contains("edges.csv:6", loners),
            repeats => Assert.Contains("2 row(s) repeat", repeats));
    }

    [Theory]
    [InlineData("from,to\nann,bo\nBo,cy", "'bo' and 'Bo' are two nodes")]
    [InlineData("from,to\n1,2\n2,NA", "'NA' is read as the label of a node")]
    [InlineData("from,to\nann,bo\nｂｏ,cy", "are two nodes")]
    [InlineData("Von;Nach\nAnna;Bernd\nBernd;Carl", "'Von' and 'Nach' are read as nodes")]
    public void A_doubtful_label_is_kept_and_reported(string table, string warning) => Assert.Contains(warning, Assert.Single(Load(table).Warnings));

    [Fact]
    public void Without_a_header_the_weights_are_named_by_number() => Assert.Equal([0.5, 0.5, 2, 2], Load("1 2 0.5\n2 3 2", "3").Graph.Weights!);

    [Theory]
    [InlineData("i,j,w\n1,2,-1", "w", "edges.csv:2: '-1'")]
    [InlineData("i,j,w\n1,2,1\n1,3,", "w", "edges.csv:3")]
    [InlineData("i,j,weight\n1,2,1", "wieght", "Did you mean 'weight'?")]
    [InlineData("i,j\n1,2\n,3", null, "is not a node")]
    [InlineData("1\n2", null, "two columns")]
    [InlineData("0,1,1\n1,0,0\n1,0,0", null, "adjacency matrix")]
    [InlineData(",a,b,c\na,0,2,1\nb,2,0,0\nc,1,0,0", null, "adjacency matrix")]
    public void A_bad_edge_list_is_refused(string table, string? weights, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(table, weights)).Message);

    [Fact]
    public void The_office_network_is_read_as_it_stands()
    {
        string path = Directory.GetFiles(Places.SharedData("network"), "*.csv").Single();
        string[] rows = File.ReadAllLines(path)[1..];
        Network office = Network.Load(path, "seconds");

        Assert.Equal((92, rows.Length), (office.Nodes, office.Edges));
        Assert.Equal(2 * rows.Sum(row => double.Parse(row.Split(',')[2], System.Globalization.CultureInfo.InvariantCulture)), office.Graph.Weights!.Sum());
        Assert.Empty(office.Warnings);
    }

    private Network Load(string table, string? weights = null) => Network.Load(folder.Write("edges.csv", table), weights);
}
