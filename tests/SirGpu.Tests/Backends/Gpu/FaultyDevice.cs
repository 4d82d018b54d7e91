using SirGpu.Backends;
using SirGpu.Backends.Gpu;
using SirGpu.Compiler.Emit;
using SirGpu.Kernels.Device;

namespace SirGpu.Tests.Backends.Gpu;

/// <summary>A real device with little memory, or one that leaves the last lane out of some kernels.</summary>
internal sealed class FaultyDevice(IDeviceSession real, long largestBuffer, Predicate<DeviceKernel> botches) : IDeviceSession
{
    public long FreeBytes => real.FreeBytes;

    public long LargestBufferBytes => largestBuffer;

    public static Device Of(Device device, long largestBuffer = long.MaxValue, Predicate<DeviceKernel> botches = null) =>
        device with { Open = () => new FaultyDevice(device.Open(), largestBuffer, botches ?? (_ => false)) };

    public IDeviceQueue OpenQueue() => new FaultyQueue(real.OpenQueue(), botches);

    public void Dispose() => real.Dispose();

    private sealed class FaultyQueue(IDeviceQueue real, Predicate<DeviceKernel> botches) : IDeviceQueue
    {
        public IDeviceBuffer Allocate(long words) => real.Allocate(words);

        public void Launch(DeviceKernel kernel, int groups, IDeviceBuffer frame, IDeviceBuffer other, KernelArguments arguments) =>
            real.Launch(kernel, groups, frame, other, arguments with { Lanes = arguments.Lanes - (botches(kernel) ? 1 : 0) });

        public void Dispose() => real.Dispose();
    }
}
