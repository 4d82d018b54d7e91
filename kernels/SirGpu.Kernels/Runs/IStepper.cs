using SirGpu.Kernels.Lanes;

namespace SirGpu.Kernels.Runs;

/// <summary>A method's way from stop to stop. A stop is reached once all lanes have come to it, and some may then be past it.</summary>
internal interface IStepper
{
    /// <summary>Called at time 0, once the state is set and the changes due then are made.</summary>
    void Start();

    /// <summary>Goes on until it is at the stop, which it reports, or out of fuel. Where it pauses alters no result.</summary>
    Mask Advance(Whole stop, Real time, Var<Whole> fuel);

    /// <summary>The state at the stop just reached.</summary>
    LaneArray StateAt(Whole stop, Real time);
}
