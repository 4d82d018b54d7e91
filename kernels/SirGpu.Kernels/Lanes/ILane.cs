using SirGpu.Kernels.Code;

namespace SirGpu.Kernels.Lanes;

/// <summary>
/// One value in each lane. Operations on a lane type compute nothing at once: they are recorded, and the record is
/// compiled for single lanes, for vectors of each width and for GPU threads.
/// </summary>
internal interface ILane<TSelf>
    where TSelf : struct, ILane<TSelf>
{
    static abstract Kind Kind { get; }

    Node Node { get; }

    static abstract TSelf From(Node node);
}
