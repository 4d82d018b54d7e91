using SirGpu.Cli.Bench;

namespace SirGpu.Benchmarks.Comparison;

/// <summary>One thread of SirGpu, at each vector width, against one thread of a workload's peers.</summary>
internal sealed record Race(Workload Workload, params Peer[] Peers)
{
    public static IReadOnlyList<Race> All { get; } =
    [
        new(Workloads.W1, new Peer("GSL", "binomial_gsl", 12)),
        new(Workloads.W2, new Peer("plain C", "gillespie", 5)),
        new(Workloads.W3, new Peer("plain C", "agents", 20)),
        new(Workloads.W4, new Peer("Boost.odeint", "rk4_odeint", 20), new Peer("C vectorised for SIR alone", "rk4_vectorised", 0.7)),
        new(Workloads.W4b, new Peer("Boost.odeint", "dopri5_odeint", 5)),
        new(Workloads.W5, new Peer("GSL", "binomial_gsl", 4)),
        new(Workloads.W6, new Peer("plain C", "network", 5)),
        new(Workloads.W7, new Peer("Boost.odeint", "ages_odeint", 8)),
    ];

    public static string[] Header(Rig rig) =>
        ["work", "peer", "peer's items/s", .. rig.Widths.SelectMany(bits => new[] { $"items/s at {bits} bits", "ratio" }), $"target at {rig.Widths[0]} bits"];

    public IEnumerable<string[]> Run(Rig rig)
    {
        ComputeOptions[] widths = [.. rig.Widths.Select(bits => rig.OneThread with { VectorBits = bits })];
        long checkedItems = Agreement.ItemsFor(Workload);
        ResultTable[] answers = [.. widths.Select(compute => Workload.Run(checkedItems, compute).Table)];
        foreach (Peer peer in Peers)
        {
            double[][] theirs = peer.Run(Workload, checkedItems, rig).Answer;
            Array.ForEach(answers, ours => Agreement.Require(Workload, ours, theirs));
        }

        double[] speeds = rig.Alternate(
        [
            .. Peers.Select(peer => rig.Sized(items => peer.Run(Workload, items, rig).Timing)),
            .. widths.Select(compute => rig.Sized(items => Workload.Time(items, compute))),
        ]);
        return Peers.Select((peer, index) => Row(peer, speeds[index], speeds[Peers.Length..]));
    }

    private string[] Row(Peer peer, double theirs, double[] ours) =>
    [
        Workload.Description,
        peer.Name,
        Markdown.Number(theirs),
        .. ours.SelectMany(speed => new[] { Markdown.Number(speed), $"{Markdown.Number(speed / theirs)}×" }),
        $"{peer.Target}×, {Markdown.Verdict(ours[0] / theirs >= peer.Target)}",
    ];
}
