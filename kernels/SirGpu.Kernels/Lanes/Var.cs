using SirGpu.Kernels.Code;

namespace SirGpu.Kernels.Lanes;

/// <summary>A lane value that can change. It is how a value leaves a branch, a loop or a routine.</summary>
internal sealed class Var<T>(bool varying = true, bool persistent = false)
    where T : struct, ILane<T>
{
    private readonly Variable variable = new(T.Kind, varying, persistent);

    public T Value
    {
        get => T.From(CodeBuilder.Current.Read(variable));
        set => CodeBuilder.Current.Write(variable, value.Node);
    }

    public void SetWhere(Mask mask, T value) => Value = mask.Choose(value, Value);
}

internal static class Var
{
    public static Var<T> Of<T>(T initial)
        where T : struct, ILane<T> => new() { Value = initial };

    /// <summary>One value for all the lanes that run together.</summary>
    public static Var<T> Uniform<T>(T initial)
        where T : struct, ILane<T> => new(varying: false) { Value = initial };
}
