using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using SirGpu.Kernels.Code;
using SirGpu.Kernels.Device;

namespace SirGpu.Compiler.Emit;

/// <summary>Compiles a kernel to a method that ILGPU can read, in an assembly that goes when nothing uses it any more.</summary>
internal static class DeviceCompiler
{
    private const int MostCached = 32;

    private static readonly Dictionary<Fingerprint, (DeviceKernel, int)> Cache = [];

    /// <summary>Also gives the number of slots before the frame's tail. Jobs that differ only in their numbers share one compilation.</summary>
    public static (DeviceKernel Kernel, int FrameSlots) Compile(KernelCode code)
    {
        var key = new Fingerprint(code);
        lock (Cache)
        {
            if (!Cache.TryGetValue(key, out (DeviceKernel, int) compiled))
            {
                if (Cache.Count >= MostCached)
                {
                    Cache.Clear();
                }

                Cache[key] = compiled = Emit(code);
            }

            return compiled;
        }
    }

    private static (DeviceKernel, int) Emit(KernelCode code)
    {
        TypeBuilder type = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(DeviceOperations.CallingAssembly), AssemblyBuilderAccess.RunAndCollect)
            .DefineDynamicModule(DeviceOperations.CallingAssembly).DefineType("Job", TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed);
        MethodBuilder method = type.DefineMethod(
            code.Main.Name, MethodAttributes.Public | MethodAttributes.Static, null, [typeof(ArrayView<long>), typeof(ArrayView<long>), typeof(KernelArguments)]);
        List<Variable> persistent = PersistentVariables(code.Main);
        new DeviceWriter(code, method.GetILGenerator()).Write(persistent);
        return (new DeviceKernel(type.CreateType().GetMethod(method.Name)!), code.FrameSlots + persistent.Count);
    }

    private static List<Variable> PersistentVariables(Routine main)
    {
        List<Variable> found = [];
        foreach (Routine routine in main.WithCallees())
        {
            routine.Body.Visit((statement, _) =>
            {
                if (statement is Node { Variable: { Persistent: true } read })
                {
                    found.Add(read);
                }
            });
        }

        return [.. found.Distinct()];
    }
}
