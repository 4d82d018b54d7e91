using SirGpu.Backends;
using SirGpu.Backends.Gpu;

namespace SirGpu.Simulations;

/// <summary>One part of a device's full check. Running it gives a sentence on what went wrong, or null.</summary>
internal sealed record DeviceTrial(string Name, Func<CancellationToken, string?> Run);

/// <summary>The full check of a device: the known answers, and a small job of each method against the processor.</summary>
internal static class DeviceTrials
{
    private const int Items = 300;

    public static IEnumerable<DeviceTrial> For(Device device)
    {
        Model sir = Model.Load("sir");
        if (device.Obstacle(Precision.Binary64) is null)
        {
            yield return Answers(device, "known answers", Precision.Binary64);
            foreach (Method method in Enum.GetValues<Method>())
            {
                yield return Job(device, method.Name(), TrialJob.Of(sir, method, Items));
            }

            yield return Job(device, "agents on a network", TrialJob.Of(Model.Load("sir-network"), Method.Agents, Items));
        }

        if (device.Obstacle(Precision.Binary32) is null)
        {
            yield return Answers(device, "known answers, single", Precision.Binary32);
            if (device.HasExactSingle)
            {
                TrialJob job = TrialJob.Of(sir, Method.Rk4, Items);
                yield return Job(device, "rk4, single", job with { Spec = job.Spec with { Precision = Precision.Binary32 } });
            }
        }
    }

    private static DeviceTrial Answers(Device device, string name, Precision precision) => Trial(name, _ =>
    {
        using IDeviceSession session = device.Open();
        KnownAnswers.CheckOnce(device, session, precision);
        return null;
    });

    private static DeviceTrial Job(Device device, string name, TrialJob job) => Trial(name, cancellation =>
    {
        byte[] expected = job.Run(new ComputeOptions { Backend = Backend.Simd }, cancellation);
        byte[] given = job.Run(new ComputeOptions { Backend = device.Backend, Device = device.Number }, cancellation);
        return expected.AsSpan().SequenceEqual(given) ? null : "The results differ from those of simd.";
    });

    private static DeviceTrial Trial(string name, Func<CancellationToken, string?> run) => new(name, cancellation =>
    {
        try
        {
            return run(cancellation);
        }
        catch (JobFailedException failure)
        {
            return failure.Message;
        }
    });
}
