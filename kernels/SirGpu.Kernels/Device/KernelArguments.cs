using ILGPU;

namespace SirGpu.Kernels.Device;

/// <summary>Every kernel of a device takes the frame, one more buffer, and the same numbers.</summary>
internal delegate void DeviceEntry(ArrayView<long> frame, ArrayView<long> other, KernelArguments arguments);

/// <summary>The shape of the frame, followed by each <see cref="Code.LaunchArgument"/> under its own name.</summary>
internal struct KernelArguments
{
    /// <summary>The number of words from one slot of the frame to the next.</summary>
    public long Stride;

    /// <summary>How many lanes are in use.</summary>
    public long Lanes;

    /// <summary>For a reduction, the slot of the first group, and the size of a word.</summary>
    public long FirstSlot, WordBytes;

    public long Fresh, StopLimit, Fuel, FirstRow, Tail, Capacity;
}
