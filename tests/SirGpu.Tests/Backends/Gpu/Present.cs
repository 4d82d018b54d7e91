using SirGpu.Backends;

namespace SirGpu.Tests.Backends.Gpu;

/// <summary>The devices that tests run on.</summary>
internal static class Present
{
    /// <summary>OpenCL, whose tests are skipped if it has no device, and CUDA, which has tests only if it has one.</summary>
    public static Backend[] Backends { get; } = Devices.Of(Backend.Cuda).Devices.Count > 0 ? [Backend.OpenCL, Backend.Cuda] : [Backend.OpenCL];

    public static Device DeviceOf(Backend backend)
    {
        Device device = Devices.Of(backend).Devices.Where(each => each.Obstacle(Precision.Binary64) is null && each.HasExactSingle).MaxBy(each => each.IsGpu);
        Assert.SkipWhen(device is null, $"Needs a {backend.Name()} device with double precision. On Debian, install pocl-opencl-icd.");
        return device;
    }
}
