using SirGpu.Ensembles;
using SirGpu.Jobs;
using SirGpu.Sweeps;

namespace SirGpu.Parts;

/// <summary>What tells one job from another: its settings, its size and the shape of its result.</summary>
internal sealed class JobIdentity
{
    private readonly StoredSettings settings;

    private JobIdentity(string modelName, StoredSettings settings, IJobLayout layout) =>
        (ModelName, this.settings, Layout) = (modelName, settings, layout);

    public string ModelName { get; }

    public IJobLayout Layout { get; }

    /// <summary>The number of simulations. A part stores it with its progress, since an ensemble can be extended.</summary>
    public long Items { get; init; }

    /// <summary>The seed, if anything in the job is random.</summary>
    public ulong? Seed { get; init; }

    public static JobIdentity Of(DivisibleJob job) =>
        new(job.Setup.Model.Name, StoredSettings.Of(job), job.Layout)
        {
            Items = job.Items,
            Seed = job.Setup.Seed,
        };

    public static JobIdentity Read(BinaryReader reader, PartProgress progress)
    {
        JobIdentity job = new(
            reader.ReadString(),
            StoredSettings.Read(reader),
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
        settings.Write(writer);
        writer.Write(Layout is SweepLayout);
        Layout.Write(writer);
    }

    /// <summary>How this job first differs from another, as in "its seed is 5, not 7". Null if it does not.</summary>
    /// <param name="other">The other job.</param>
    /// <param name="anyRuns">Whether the number of an ensemble's runs may differ.</param>
    public string? DifferenceFrom(JobIdentity other, bool anyRuns = false) => settings.DifferenceFrom(other.settings)
        ?? (!LayoutBytes().SequenceEqual(other.LayoutBytes()) ? "its outputs differ"
            : Items != other.Items && !anyRuns ? FormattableString.Invariant($"its number of runs is {Items:N0}, not {other.Items:N0}")
            : null);

    private byte[] LayoutBytes()
    {
        using MemoryStream bytes = new();
        using BinaryWriter writer = new(bytes);
        Layout.Write(writer);
        return bytes.ToArray();
    }
}
