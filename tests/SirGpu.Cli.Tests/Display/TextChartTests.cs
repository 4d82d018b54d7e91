using SirGpu.Cli.Display;

namespace SirGpu.Cli.Tests.Display;

public class TextChartTests
{
    [Fact]
    public void Data_gets_one_mark_for_each_value()
    {
        string chart = TextChart.Curves("t", [0, 1, 2, 3], [("o", [1, 8, double.NaN, 2]), ("f", [1, 7, 5, 2])], 80, firstIsData: true);
        Assert.Equal(3, chart.Split('└')[0].Count(mark => mark == 'o'));
    }
}
