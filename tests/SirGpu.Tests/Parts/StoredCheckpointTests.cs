using SirGpu.Parts;
using SirGpu.Tests.Jobs;
using SirGpu.Tests.Simulations;

namespace SirGpu.Tests.Parts;

/// <summary>
/// The fixtures hold the first 20 runs of each method, as a release stored them, and are never written again.
/// A change that gives some run other numbers fails here: users' checkpoints would mix two streams.
/// </summary>
public class StoredCheckpointTests
{
    private const string Text = "parameter beta = 2\ncompartment S = 5000\ncompartment I = 40\ncompartment R = 0\n"
        + "S -> I @ beta * S * I / (S + I + R)\nI -> R @ I\nI -> @ 0.1 * I\n-> S @ 200\nat 2.1: beta = 1.5\nuntil 6";

    [Theory]
    [MemberData(nameof(Trial.Methods), MemberType = typeof(Trial))]
    public void A_checkpoint_of_format_1_is_continued_to_the_bits_of_one_job(Method method)
    {
        using var folder = new ScratchFolder();
        var options = new EnsembleOptions { Runs = 20, Method = method, Step = method.HasFixedStep() ? 0.25 : null, Every = 3, Seed = 1, Draws = [Draw.Uniform("beta", 1.5, 3)] };
        string stored = Path.Combine(Places.Checkout, "tests", "SirGpu.Tests", "Parts", "Fixtures", $"v1-{method.Name()}.checkpoint");
        File.Copy(stored, folder.PathOf("job.checkpoint"));

        ResultTable continued = PartJobs.RunEnsemble(Model.Parse(Text), options with { Runs = 30 }, folder.PathOf("job.checkpoint")).Table;
        Samples.AssertSameBits(Engine.RunEnsemble(Model.Parse(Text), options with { Runs = 30 }).Table, continued);
    }
}
