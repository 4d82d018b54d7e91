using SirGpu.Statistics;

namespace SirGpu.Backends;

/// <summary>A job's kernel, compiled for some processors.</summary>
internal interface IBackend : IDisposable
{
    /// <summary>For the user, such as "simd (512-bit, 2 threads)".</summary>
    string Description { get; }

    /// <summary>Each bank is driven by a thread of its own.</summary>
    IReadOnlyList<ILaneBank> Banks { get; }
}

/// <summary>The values of <see cref="Kernels.Code.LaunchArgument"/> that the bank does not supply itself.</summary>
internal readonly record struct Launch(bool Fresh, int StopLimit, int Fuel, int FirstRow);

/// <summary>Lanes that are launched together, and their frame.</summary>
internal interface ILaneBank
{
    int Lanes { get; }

    /// <summary>How many agents each lane has room for.</summary>
    long Capacity { get; }

    /// <summary>Makes room for more agents, and loses the frame and perhaps some lanes. False if memory does not allow it.</summary>
    bool TryGrow(long capacity);

    /// <summary>Sets a slot in the first lanes. Any others that run get the last value given.</summary>
    void Write(int slot, ReadOnlySpan<double> values);

    /// <summary>Gets a slot from the first lanes.</summary>
    void Read(int slot, Span<double> values);

    /// <summary>Gets consecutive slots, each into the span for its number from 0. The spans are equally long.</summary>
    void Read(int firstSlot, int slots, Func<int, Span<double>> target)
    {
        for (int i = 0; i < slots; i++)
        {
            Read(firstSlot + i, target(i));
        }
    }

    /// <summary>Runs at least the first lanes, and returns when they are done.</summary>
    void Run(Launch launch, int lanes);

    /// <summary>Adds consecutive slots of the first lanes to as many consecutive cells.</summary>
    void Reduce(int firstSlot, int slots, int lanes, Tally tally, int firstCell);

    /// <summary>Adds to each count the number of the first lanes in which the matching slot is 1.</summary>
    void CountOnes(int firstSlot, int lanes, Span<long> counts);
}
