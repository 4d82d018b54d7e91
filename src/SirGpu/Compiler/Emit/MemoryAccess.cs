using System.Reflection.Emit;
using SirGpu.Kernels.Code;

namespace SirGpu.Compiler.Emit;

/// <summary>The IL of a CPU method's addresses, loads and stores. Its arguments are the frame, the uniforms and the table.</summary>
internal sealed class MemoryAccess(CpuCompiler compiler, ILGenerator il, VectorInstructions? vectors)
{
    /// <summary>How far apart the copies of a value lie in its slot.</summary>
    public int CopyBytes => (vectors?.Lanes ?? 1) * compiler.WordBytes;

    /// <summary>Leaves the address of a slot that <see cref="Placement"/> gave out.</summary>
    public void SharedAddress(int slot, bool varying, int copy)
    {
        if (varying)
        {
            il.Emit(OpCodes.Ldarg_0);
            AddSlots(-1 - slot, copy);
            return;
        }

        il.Emit(OpCodes.Ldarg_1);
        AddBytes(slot * sizeof(long));
    }

    public void AddSlots(long slots, int copy) => AddBytes((slots * compiler.SlotBytes) + (copy * CopyBytes));

    /// <summary>Adds the index on the stack, times a size, to the address under it.</summary>
    public void AddScaled(int bytes)
    {
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
    }

    public void AddBytes(long bytes)
    {
        il.Emit(OpCodes.Ldc_I8, bytes);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
    }

    public void Load(Kind kind, bool varying)
    {
        il.Emit(OpCodes.Ldobj, TypeOf(kind, varying));
        if (IsScalarMask(kind, varying))
        {
            // In memory a mask is a word of equal bits, and any four bytes of it tell.
            il.Emit(OpCodes.Neg);
        }
    }

    public void Store(Kind kind, bool varying)
    {
        if (IsScalarMask(kind, varying))
        {
            compiler.Scalars.MaskToWord(il);
            kind = Kind.Whole;
        }

        il.Emit(OpCodes.Stobj, TypeOf(kind, varying));
    }

    public Type TypeOf(Kind kind, bool varying) => varying && vectors is not null ? vectors.TypeOf(kind) : compiler.Scalars.TypeOf(kind);

    private bool IsScalarMask(Kind kind, bool varying) => kind == Kind.Mask && !(varying && vectors is not null);
}
