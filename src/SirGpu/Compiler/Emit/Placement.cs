using SirGpu.Kernels.Code;

namespace SirGpu.Compiler.Emit;

/// <summary>
/// Where each value lives on the CPU. What several routines or launches share gets a slot in memory: a varying value
/// just below the frame, a uniform one after the launch's arguments. A value with one use nearby needs no place at all.
/// </summary>
internal sealed class Placement
{
    public const int Arguments = (int)LaunchArgument.Capacity + 1;

    /// <summary>Shallow trees let the JIT fuse operations, and still keep the copies of a value interleaved.</summary>
    private const int DeepestTree = 3;

    private readonly Dictionary<object, int> slots = [];
    private readonly Dictionary<Node, Usage> usages = [];

    public Placement(Routine main)
    {
        List<Routine> routines = main.WithCallees();
        Dictionary<Variable, Routine> homes = [];
        List<Node> order = [];
        foreach (Routine routine in routines)
        {
            routine.Body.Visit((statement, block) =>
            {
                if (statement is Node node)
                {
                    usages[node] = new Usage(routine, block);
                    order.Add(node);
                }

                if (((statement as Node)?.Variable ?? (statement as Write)?.Target) is { } variable
                    && (variable.Persistent || (!homes.TryAdd(variable, routine) && homes[variable] != routine)))
                {
                    Share(variable, variable.Varying);
                }
            });
        }

        foreach (Routine routine in routines)
        {
            routine.Body.Visit((statement, block) => NoteUses(statement, (statement as Loop)?.Head ?? block, routine));
        }

        order.ForEach(ConsiderForTree);
    }

    public int VaryingSlots { get; private set; }

    public int UniformSlots { get; private set; } = Arguments;

    public int? SlotOf(object nodeOrVariable) => slots.TryGetValue(nodeOrVariable, out int slot) ? slot : null;

    /// <summary>Whether a value is computed where it is used.</summary>
    public bool IsInTree(Node node) => node.IsFree || usages[node].TreeDepth > 0;

    private void NoteUses(Statement statement, Block block, Routine routine)
    {
        foreach (Node input in statement.Inputs())
        {
            if (input.IsFree)
            {
                continue;
            }

            // Each copy of a varying value, and each lane of a gather, reads its uniform input anew.
            Usage usage = usages[input];
            bool repeated = statement is Node { Op: Op.TableLoad } || (!input.Varying && statement is Node { Varying: true } or Store or Write { Target.Varying: true });
            usage.Uses += usage.Block == block && !repeated ? 1 : 2;
            if (usage.Routine != routine)
            {
                Share(input, input.Varying);
            }
        }
    }

    private void ConsiderForTree(Node node)
    {
        int depth = 1;
        foreach (Node operand in node.Operands)
        {
            depth = Math.Max(depth, operand.IsFree ? 1 : usages[operand].TreeDepth + 1);
        }

        // What is read from a variable or the frame may be overwritten before its use.
        if (usages[node].Uses == 1 && node.Op is not (Op.Read or Op.FrameLoad) && depth <= DeepestTree)
        {
            usages[node].TreeDepth = depth;
        }
    }

    private void Share(object nodeOrVariable, bool varying)
    {
        if (!slots.ContainsKey(nodeOrVariable))
        {
            slots[nodeOrVariable] = varying ? VaryingSlots++ : UniformSlots++;
        }
    }

    private sealed class Usage(Routine routine, Block block)
    {
        public Routine Routine { get; } = routine;

        public Block Block { get; } = block;

        public int Uses { get; set; }

        public int TreeDepth { get; set; }
    }
}
