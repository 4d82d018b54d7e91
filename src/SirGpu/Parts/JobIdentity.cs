using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SirGpu.Data;
using SirGpu.Ensembles;
using SirGpu.Jobs;
using SirGpu.Models;
using SirGpu.Simulations;
using SirGpu.Sweeps;
using static System.FormattableString;

namespace SirGpu.Parts;

/// <summary>Everything that a job's result depends on, and the shape of that result. Paths and hardware are no part of it.</summary>
internal sealed class JobIdentity
{
    /// <summary>A longer value would not help in a message.</summary>
    private const int LongestShown = 40;

    private const string ValuesSet = "list of values set";

    private readonly IReadOnlyList<(string Name, string Value)> settings;

    private JobIdentity(string modelName, IReadOnlyList<(string, string)> settings, IJobLayout layout) =>
        (ModelName, this.settings, Layout) = (modelName, settings, layout);

    public string ModelName { get; }

    public IJobLayout Layout { get; }

    /// <summary>The number of simulations. A part stores it with its progress, since an ensemble can be extended.</summary>
    public long Items { get; init; }

    /// <summary>The seed, if anything in the job is random.</summary>
    public ulong? Seed { get; init; }

    public static JobIdentity Of(DivisibleJob job) =>
        new(job.Setup.Model.Name, [("kind", job is SweepJob ? "sweep" : "ensemble"), .. Settings(job.Setup), .. job.Settings], job.Layout)
        {
            Items = job.Items,
            Seed = job.Setup.Seed,
        };

    public static JobIdentity Read(BinaryReader reader, PartProgress progress)
    {
        JobIdentity job = new(
            reader.ReadString(),
            reader.ReadList(() => (reader.ReadString(), reader.ReadString())),
            reader.ReadBoolean() ? SweepLayout.Read(reader) : EnsembleLayout.Read(reader))
        {
            Items = progress.Items,
            Seed = progress.Report.Seed,
        };
        BinaryLists.Expect(job.Layout is not SweepLayout sweep || progress.Items % sweep.Runs == 0);
        return job;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(ModelName);
        writer.WriteList(settings, setting =>
        {
            writer.Write(setting.Name);
            writer.Write(setting.Value);
        });
        writer.Write(Layout is SweepLayout);
        Layout.Write(writer);
    }

    /// <summary>How this job first differs from another, as in "its seed is 5, not 7". Null if it does not.</summary>
    /// <param name="other">The other job.</param>
    /// <param name="anyRuns">Whether the number of an ensemble's runs may differ.</param>
    public string? DifferenceFrom(JobIdentity other, bool anyRuns = false)
    {
        foreach (((string name, string value), (string otherName, string otherValue)) in settings.Zip(other.settings))
        {
            if (name != otherName || value != otherValue)
            {
                bool canShow = name == otherName && Math.Max(value.Length, otherValue.Length) <= LongestShown;
                return (name, canShow) switch
                {
                    (ValuesSet, true) => $"it was made with {ShownAsSet(value)}, not with {ShownAsSet(otherValue)}",
                    (ValuesSet, false) => "it was made with other values for --set",
                    (_, true) => $"its {Names.Printable(name)} is {Shown(value)}, not {Shown(otherValue)}",
                    _ => $"its {Names.Printable(name)} differs",
                };
            }
        }

        return settings.Count != other.settings.Count || !LayoutBytes().SequenceEqual(other.LayoutBytes()) ? "its outputs differ"
            : Items != other.Items && !anyRuns ? Invariant($"its number of runs is {Items:N0}, not {other.Items:N0}")
            : null;
    }

    private static string Shown(string value) => value.Length == 0 ? "none" : Names.Printable(value);

    private static string ShownAsSet(string values) => values.Length == 0 ? "nothing set" : $"--set {Names.Printable(values)}";

    private static IEnumerable<(string, string)> Settings(JobSetup setup)
    {
        (Model model, SimulationSpec spec) = (setup.Model, setup.Spec);

        yield return ("edition of the methods", $"{Simulation.Edition}");
        yield return ("model", model.Text);
        yield return ("data", string.Join(' ', model.DataFiles.Where(File.Exists).Select(HashOfFile)));
        yield return ("network", spec.Network is { } graph ? $"{Hash(graph.Starts)} {Hash(graph.Contacts)} {Hash(graph.Weights ?? [])}" : "");
        yield return ("list of initial cases", spec.NamedNodes.Count == 0 ? "" : Hash(spec.NamedNodes.Select(named => named.Node).ToArray()));
        yield return (ValuesSet, string.Join(' ', EffectiveOverrides(model)));
        yield return ("method", spec.Method.Name());
        yield return ("precision", spec.Precision == Precision.Binary32 ? "single" : "double");
        yield return ("end time", Invariant($"{spec.Until}"));
        yield return ("dt", spec.Method.HasFixedStep() ? Invariant($"{spec.Step}") : "");
        yield return ("rtol", spec.Method == Method.Dopri5 ? Invariant($"{spec.RelativeTolerance}") : "");
        yield return ("atol", spec.Method == Method.Dopri5 ? Invariant($"{spec.AbsoluteTolerance}") : "");
        yield return ("seed", $"{setup.Seed}");
        yield return ("first run", $"{setup.Options.FirstRun}");
        yield return ("list of draws", string.Join(' ', setup.Options.Draws));
        yield return ("spacing of rows", spec.Times.Count > 1 ? Invariant($"{spec.Times[1]}") : "");
        yield return ("list of tracked columns", string.Join(',', spec.Columns));
    }

    /// <summary>Order matters only between a group and its own members, and the sort keeps that.</summary>
    private static IEnumerable<string> EffectiveOverrides(Model model) =>
        model.Overrides.OrderBy(setting => setting.Key.Split('[')[0], StringComparer.Ordinal).Select(setting => Invariant($"{setting.Key}={setting.Value}"));

    private static string Hash<T>(T[] values)
        where T : struct => Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())));

    private static string HashOfFile(string path) => Convert.ToHexStringLower(SHA256.HashData(TextFile.ReadBytes(path)));

    private byte[] LayoutBytes()
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        Layout.Write(writer);
        return bytes.ToArray();
    }
}
