using static SirGpu.Tests.Sbml.SbmlSamples;

namespace SirGpu.Tests.Sbml;

public class EventTests
{
    private const string StartsFalse = "initialValue=\"false\"";

    [Theory]
    [InlineData("(geq TIME 0)", StartsFalse, 1)]
    [InlineData("(geq TIME 0)", "initialValue=\"true\"", 0)]
    [InlineData("(gt TIME 0)", "", 1)]
    [InlineData("(leq 2.5 TIME)", "", 1)]
    [InlineData("(eq TIME 2.5)", "", 1)]
    [InlineData("(gt TIME B)", "", 1)]
    [InlineData("(lt X 5)", StartsFalse, 1)]
    [InlineData("(lt X 5)", "", 0)]
    [InlineData("(gt X 5)", "", 1)]
    [InlineData("(gt (cos TIME) 0)", StartsFalse, 2)]
    [InlineData("(gt (cos TIME) 0)", "", 1)]
    public void An_event_fires_when_its_trigger_turns_true(string trigger, string attributes, int times) =>
        Assert.Equal(times, Final(Event(trigger, "A=(plus A 1)", attributes))["A"][^1] - 1);

    [Theory]
    [InlineData("true", 1)]
    [InlineData("false", 2)]
    public void Simultaneous_events_read_their_values_when_the_file_says(string atTrigger, double expected)
    {
        string attributes = $"useValuesFromTriggerTime=\"{atTrigger}\"";
        ResultTable table = Final(Event("(geq TIME 3)", "A=B", attributes: attributes), Event("(geq TIME 3)", "B=A", attributes: attributes));

        Assert.Equal((2, expected), (table["A"][^1], table["B"][^1]));
    }

    [Theory]
    [InlineData("true", 9)]
    [InlineData("false", 2)]
    public void Only_a_persistent_event_survives_another_that_undoes_its_trigger(string persistent, double expected) =>
        Assert.Equal(expected, Final(Event("(gt X 6)", "X=0"), Event("(gt X 6)", "B=9", $"persistent=\"{persistent}\""))["B"][^1]);

    [Fact]
    public void An_event_may_trigger_another_again_and_again()
    {
        ResultTable table = Final(Event("(gt X 3)", "X=0;A=(plus A 10)"), Event("(gt A 5)", "B=(plus B A);A=1"));

        Assert.Equal((1, 2 + (3 * 11)), (table["A"][^1], table["B"][^1]));
    }

    /// <summary>X rises from 0 at rate 1, up to t = 10.</summary>
    private static ResultTable Final(params string[] events) =>
        Solve(Import(Cell + Species("X=0 A=1 B=2") + List("Reactions", Reaction("clock", "", "X", "1")) + List("Events", events)), 10);
}
