using SirGpu.Compiler.Emit;
using SirGpu.Kernels.Device;

namespace SirGpu.Backends.Gpu;

/// <summary>An open device: the little that differs between CUDA and OpenCL. Whatever fails throws <see cref="JobFailedException"/>.</summary>
internal interface IDeviceSession : IDisposable
{
    long FreeBytes { get; }

    long LargestBufferBytes { get; }

    IDeviceQueue OpenQueue();
}

/// <summary>One thread's stream of work. Each call returns when it is done; the work of different queues overlaps.</summary>
internal interface IDeviceQueue : IDisposable
{
    /// <summary>Zeroed memory, for use with this queue.</summary>
    IDeviceBuffer Allocate(long words);

    /// <summary>The session compiles a kernel at its first launch.</summary>
    void Launch(DeviceKernel kernel, int groups, IDeviceBuffer frame, IDeviceBuffer other, KernelArguments arguments);
}

/// <summary>Words of 64 bits on a device.</summary>
internal interface IDeviceBuffer : IDisposable
{
    void Write(long firstWord, ReadOnlySpan<long> words);

    void Read(long firstWord, Span<long> words);
}
