using SirGpu.Models;

namespace SirGpu.Tests.Language;

public class LimitTests
{
    private const int Many = 20_000;
    private const int SmallStack = 512 << 10;

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("+", "")]
    [InlineData("not ", "")]
    [InlineData("X ^ ", "")]
    [InlineData("X * ", "")]
    [InlineData("X and ", "")]
    [InlineData("exp(", ")")]
    public void Deep_nesting_is_refused_without_exhausting_the_stack(string before, string after) =>
        AssertTooDeep($"compartment X = 1\nlet y = {string.Concat(Enumerable.Repeat(before, Many))}X{string.Concat(Enumerable.Repeat(after, Many))}");

    [Theory]
    [InlineData("let", "", true)]
    [InlineData("let", " + 1", true)]
    [InlineData("let", " + 1", false)]
    [InlineData("parameter", "", true)]
    [InlineData("parameter", "", false)]
    [InlineData("compartment", " + 1", true)]
    [InlineData("compartment", " + 1", false)]
    public void A_long_chain_of_names_is_refused_in_either_order(string kind, string step, bool deepestFirst)
    {
        IEnumerable<string> chain = Enumerable.Range(1, Many).Select(i => $"{kind} x{i} = x{i - 1}{step}\n");

        AssertTooDeep($"{string.Concat(deepestFirst ? chain.Reverse() : chain)}parameter x0 = 1\ncompartment X = 1");
    }

    [Fact]
    public void A_term_may_be_exactly_as_deep_as_the_limit() =>
        Assert.Equal(Term.MaxDepth, Model.Parse($"compartment X = 1\nlet y = X{string.Concat(Enumerable.Repeat(" * X", Term.MaxDepth))}").Definition.Lets[0].Term.Depth);

    [Theory]
    [InlineData("group h = 1..100001", "to 100000")]
    [InlineData("compartment Y[g, g] = 0", "100000 compartments")]
    [InlineData("parameter y[g, g, g, g, g, g, g, g] = 0", "2000000 values")]
    [InlineData("parameter y[g, g, g, g, g, g, g, g, g] = 0", "at most 8 indices")]
    [InlineData("[a in g, b in g, c in g]: X -> @ 1", "2000000 values")]
    [InlineData("let y = sum(a in g, b in g, c in g, X)", "10000000 operations")]
    public void A_model_past_a_limit_is_refused_with_that_limit(string line, string limit) =>
        Assert.Contains(limit, ModelReading.Refusal($"group g = 1..1000\ncompartment X = 1\n{line}"));

    [Fact]
    public void An_overlong_text_is_refused() => Assert.Contains("4000000 characters", ModelReading.Refusal(new string(' ', 4_000_001)));

    private static void AssertTooDeep(string text)
    {
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(() => Model.Parse(text)), SmallStack);
        thread.Start();
        thread.Join();

        Assert.Contains("more than 200 levels", Assert.IsType<InputException>(error).Message);
    }
}
